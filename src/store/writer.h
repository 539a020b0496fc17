/* The thread that writes. All small work that has queued up shares one commit, and goes ahead of
 * large work.
 * Private to src/store. */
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
    struct site *site; /* these two are references */
    struct site *_Atomic next_site;
    bool has_resumed; /* whether the first transaction since the start is committed */
    bool has_lost_file;
    _Atomic enum store_health health;
    _Atomic int64_t failures;
    struct message *large; /* work that waits for its turn: the urgent, then the oldest */
    int64_t small_at;      /* when work of each kind last ended */
    int64_t large_at;
    struct pruning pruning;
    int64_t pruning_logged_at;
};

/* With db open and site set: takes up the store where the last run left it. If that cannot be
 * committed, each later transaction tries it again. */
void writer_resume(struct writer *writer);

void writer_start(struct writer *writer, store_listener *listener, void *context);

/* Finishes the work handed in. */
void writer_stop(struct writer *writer);

#endif
