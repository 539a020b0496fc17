/* The thread that writes the store. All waiting small work (of few labels) shares one commit, and
 * goes ahead of large work. Private to src/store. */
#ifndef STORE_WRITER_H
#define STORE_WRITER_H

#include "base/worker.h"
#include "site/site.h"
#include "store/db/work.h"
#include "store/ops/prune.h"
#include "store/wal_gate.h"

struct writer {
    struct db db;
    struct worker worker;
    struct wal_gate gate;
    store_listener *listener;
    void *listener_context;
    struct site *site; /* the writer holds a reference to `site` and to `next_site` */
    struct site *_Atomic next_site;
    bool has_resumed; /* whether the first transaction since the start is committed */
    bool has_lost_file;
    _Atomic enum store_health health;
    _Atomic int64_t failures;
    struct message *large; /* waiting work with many labels: urgent first, then oldest */
    int64_t small_at;      /* this and large_at: clock_steady_ms() when such work last ended */
    int64_t large_at;
    struct pruning pruning;
    int64_t pruning_logged_at;
};

/* Recovers from the last run: accounts for the downtime, and for labels that were `sending`. `db`
 * must be open and `site` set. If the commit fails, each later transaction tries again. */
void writer_resume(struct writer *writer);

void writer_start(struct writer *writer, store_listener *listener, void *context);

/* Finishes all work that has been posted, and ends the thread. */
void writer_stop(struct writer *writer);

#endif
