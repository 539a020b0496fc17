/* Tasks, and the struct that carries one to a thread of the store and brings its result back. */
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

/* Makes a struct task. The call that never runs makes the compiler check the type of `data`. */
#define TASK(function, data)                                                                       \
    (false ? function(NULL, data) : (void)0, (struct task){function##_untyped, (data)})

/* How a task's transaction ended. Unless it is WORK_DONE, ignore what the task has produced. */
enum work_result {
    WORK_DONE,
    WORK_FAILED,
    WORK_OVERWRITTEN, /* failed; the commit was erased from the WAL, but without an fsync */
    WORK_IN_DOUBT,    /* failed; but the commit is still in the WAL, so a restart may apply it */
};

enum store_health {
    STORE_OK,
    STORE_FAILING, /* commits fail, and the writer keeps retrying */
    STORE_DAMAGED, /* SQLite has found a bad page; lasts until a new job is committed */
};

enum report_length {
    REPORT_BRIEF,
    REPORT_SEARCH, /* a report that may read the whole store */
    REPORT_FILE,   /* a report that may read the whole store, and write a file as large */
    REPORT_LENGTHS,
};

/* A task on its way to a thread of the store and back. The caller keeps the struct alive, and
 * leaves the task's data alone, until `done` is called. */
struct store_work {
    struct task task;
    /* Optional: slow planning that runs before `task` on a reading thread, so as not to delay the
     * writer. If its result is outdated by then, `task` sets db->is_stale, and both run again. */
    struct task prepare;
    bool is_slow_to_prepare; /* run `prepare` on a report thread, not that for look-ups */
    int labels;              /* how many labels `task` makes or cancels; few go before many */
    bool is_urgent;          /* if `labels` is large, go ahead of other such work */
    enum report_length length;
    atomic_bool is_abandoned;    /* makes a running report fail soon; any thread may set it */
    void (*done)(void *context); /* called at the end, on the thread that reads `reply` */
    void *context;
    struct mailbox *reply;

    enum work_result result;
    char error[160];
    const char *advice; /* a static hint for the client about `error`, such as "check the disk" */

    /* The members below are private to the store. */
    bool is_new_job;
    struct store *store;
    struct message message;
    struct store_reader *reader;
    bool is_preparing;
    bool is_stale;
    void (*on_reply)(void *work);
};

/* For the store's threads: run `prepare` or `task`; record the result; post the work back. */
void work_run(struct store_work *work, struct db *db);
void work_set_result(struct store_work *work, enum work_result result, const struct db *db);
void work_reply(struct store_work *work);

/* A callback that receives the events of each commit. It runs on the writer thread. */
typedef void store_listener(const struct event *events, size_t count, void *context);

#endif
