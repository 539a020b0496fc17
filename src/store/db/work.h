/* Work for a thread of the store. */
#ifndef STORE_DB_WORK_H
#define STORE_DB_WORK_H

#include <stdatomic.h>

#include "base/mailbox.h"
#include "store/db/event.h"

struct db;

/* A function and its argument, to be run in a transaction on a thread of the store. */
struct task {
    void (*run)(struct db *db, void *data);
    void *data;
};

/* Declares `void function(struct db *db, type *data)`, and lets TASK() take it. */
#define DECLARE_TASK(function, type)                                                               \
    void function(struct db *db, type *data); /* NOLINT(bugprone-macro-parentheses) */             \
    static inline void function##_untyped(struct db *db, void *data)                               \
    {                                                                                              \
        function(db, data);                                                                        \
    }                                                                                              \
    struct task

/* Makes a task. The call in the dead branch has the compiler check the type of data. */
#define TASK(function, data)                                                                       \
    (false ? function(NULL, data) : (void)0, (struct task){function##_untyped, (data)})

/* With all but the first, whatever the task has found is void. */
enum work_result {
    WORK_DONE,
    WORK_FAILED,
    WORK_OVERWRITTEN, /* overwritten in the log, though the disk has not confirmed that either */
    WORK_IN_DOUBT,    /* it could not be overwritten, so a restart may find it done */
};

enum store_health {
    STORE_WELL,
    STORE_FAILING, /* it keeps trying by itself */
    STORE_DAMAGED, /* until a new job is committed */
};

enum report_length {
    REPORT_BRIEF,
    REPORT_SEARCH, /* it may read the whole store */
    REPORT_FILE,   /* and write as much */
    REPORT_LENGTHS,
};

/* A task on its way to a thread of the store and back. The caller keeps the struct alive, and
 * leaves the task's data alone, until done is called. */
struct store_work {
    struct task task;
    /* Nothing is parsed, shaped or drawn on the writer, since all lines wait for that thread. So a
     * write that needs a plan has a preparing task, which runs first on a thread that reads. If the
     * record has changed in between, the writing task sets db->is_stale, and both run again. */
    struct task prepare;
    bool is_slow_to_prepare; /* so that runs on a report thread */
    int labels;     /* that the task makes or cancels; work with many gives way to work with few */
    bool is_urgent; /* goes ahead of other work with many labels */
    enum report_length length;
    atomic_bool is_abandoned;    /* a report then fails soon; any thread may set this */
    void (*done)(void *context); /* called after the transaction, on the thread that owns reply */
    void *context;
    struct mailbox *reply;

    enum work_result result;
    char error[160];
    const char *advice; /* static: what a client should do first about that error */

    /* The store's own. */
    bool is_new_job;
    struct store *store;
    struct message message;
    struct db *db;
    bool is_preparing;
    bool is_stale;
    void (*on_reply)(void *work);
};

/* For the store's threads. work_run() runs whichever task is due, in the open transaction. */
void work_run(struct store_work *work, struct db *db);
void work_set_result(struct store_work *work, enum work_result result, const struct db *db);
void work_reply(struct store_work *work);

/* Gets the events of each commit, on the writer. */
typedef void store_listener(const struct event *events, size_t count, void *context);

#endif
