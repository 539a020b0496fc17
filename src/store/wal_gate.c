#include "store/wal_gate.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "base/log.h"
#include "store/db/schema.h"

enum {
    /* After a checkpoint that left the WAL large, the bytes that it may grow before the next. */
    RETRY_BYTES = 16 << 20
};

void wal_gate_init(struct wal_gate *gate, struct mailbox *writer)
{
    gate->writer = writer;
    pthread_mutex_init(&gate->lock, NULL);
    pthread_cond_init(&gate->opened, NULL);
}

static bool has_readers_from(const struct wal_gate *gate, int rank)
{
    while (rank < RANKS && !gate->inside[rank])
        rank++;
    return rank < RANKS;
}

void wal_gate_enter(struct wal_gate *gate, int rank)
{
    pthread_mutex_lock(&gate->lock);
    while (gate->is_closed && !has_readers_from(gate, rank + 1))
        pthread_cond_wait(&gate->opened, &gate->lock);
    gate->inside[rank]++;
    pthread_mutex_unlock(&gate->lock);
}

void wal_gate_leave(struct wal_gate *gate, int rank)
{
    pthread_mutex_lock(&gate->lock);
    gate->inside[rank]--;
    if (gate->is_closed && !has_readers_from(gate, 0))
        mailbox_wake(gate->writer);
    pthread_mutex_unlock(&gate->lock);
}

/* Returns whether the gate is now closed with no reader inside. */
static bool set_closed(struct wal_gate *gate, bool is_closed)
{
    pthread_mutex_lock(&gate->lock);
    gate->is_closed = is_closed;
    if (!is_closed)
        pthread_cond_broadcast(&gate->opened);
    bool is_drained = is_closed && !has_readers_from(gate, 0);
    pthread_mutex_unlock(&gate->lock);
    return is_drained;
}

void wal_gate_update(struct wal_gate *gate, struct db *db)
{
    const char *path = sqlite3_filename_wal(sqlite3_db_filename(db->handle, "main"));
    struct statx wal;
    int64_t size = statx(AT_FDCWD, path, 0, STATX_SIZE, &wal) ? 0 : (int64_t)wal.stx_size;
    bool is_large = size > SCHEMA_WAL_LIMIT;
    gate->tried_size = is_large ? gate->tried_size : 0;
    gate->has_warned &= is_large;
    if (!set_closed(gate, is_large && size > gate->tried_size + RETRY_BYTES))
        return;
    /* After a full checkpoint, new readers ignore the WAL, so the next commit can restart it. The
     * gate opens even after a failure, which must not keep reports waiting. */
    int frames = 0;
    int copied = 0;
    int status =
        sqlite3_wal_checkpoint_v2(db->handle, NULL, SQLITE_CHECKPOINT_PASSIVE, &frames, &copied);
    set_closed(gate, false);
    gate->tried_size = size;
    if (status != SQLITE_OK || copied == frames || gate->has_warned)
        return;
    gate->has_warned = true;
    log_line(LOG_LEVEL_WARNING,
             "another program is reading the store, so %s has grown to %d MiB, and will grow until "
             "that program ends its transaction",
             path, (int)(size >> 20));
}
