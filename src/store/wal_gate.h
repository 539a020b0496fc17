/* Limits the WAL's size. SQLite reuses it only after a checkpoint at which no older snapshot is
 * open, and overlapping readers never leave such a moment. So every reader passes this gate, which
 * closes when the WAL is too large, and opens when all readers have left and the writer has
 * checkpointed. Private to src/store. */
#ifndef STORE_WAL_GATE_H
#define STORE_WAL_GATE_H

#include "store/db/work.h"

/* Readers by how long they keep a snapshot. A closed gate still admits a reader while one of a
 * higher rank is inside, so that no short read waits for a long one. */
enum reader_rank {
    RANK_LOOKUP,
    RANK_SLICE,
    RANK_REPORT, /* a report's rank is this plus its enum report_length */
    RANKS = RANK_REPORT + REPORT_LENGTHS,
};

struct wal_gate {
    struct mailbox *writer; /* woken when the last reader leaves a closed gate */
    pthread_mutex_t lock;
    pthread_cond_t opened;
    int inside[RANKS]; /* readers of each rank; `lock` guards this and `is_closed` */
    bool is_closed;
    int64_t tried_size; /* the WAL's bytes at the gate's last checkpoint; 0 once it has shrunk */
    bool has_warned;
};

/* Sets up an open gate. `gate` must be zeroed; `writer` is the writer thread's mailbox. */
void wal_gate_init(struct wal_gate *gate, struct mailbox *writer);

/* A reader calls these before and after its transaction. Entering may block. */
void wal_gate_enter(struct wal_gate *gate, int rank);
void wal_gate_leave(struct wal_gate *gate, int rank);

/* The writer calls this between transactions, to close the gate or checkpoint. It never waits. */
void wal_gate_update(struct wal_gate *gate, struct db *db);

#endif
