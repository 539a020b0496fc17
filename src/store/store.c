#include "store/store.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/mem.h"
#include "base/text.h"
#include "base/worker.h"
#include "store/prune.h"
#include "store/queue.h"
#include "store/schema.h"

enum {
    CHORES_MS = 500,
    PRUNE_AGAIN_MS = 5
};

struct store {
    int lock_fd;
    struct db writing;
    struct db reading;
    struct worker writer;
    struct worker reader;
    store_listener *listener; /* NULL until the threads run */
    void *listener_context;
    bool failing;
    int retain_days;
    struct site *_Atomic next_site;
    _Atomic int64_t heartbeat;
    _Atomic int64_t failures;
};

static void publish(struct store *store)
{
    struct db *db = &store->writing;
    if (!db->event_count)
        return;
    if (store->failing)
        log_line(LOG_LEVEL_INFO, "the store can commit again");
    store->failing = false;
    store->listener(db->events, db->event_count, store->listener_context);
    event_log(db->events, db->event_count);
}

static void commit(struct store *store)
{
    if (db_commit(&store->writing))
        return;
    if (!store->failing)
        log_line(LOG_LEVEL_ERROR, "the store cannot commit: %s", store->writing.error);
    store->failing = true;
    store->failures++;
}

static void prepare_reply(struct store_work *work, const struct db *db)
{
    TEXT_SET(work->error, db->error);
    work->letter.open = work->done;
    work->letter.context = work->context;
}

/* Neighbours that go to the same thread travel together, so that it is woken once. */
static void send_replies(struct letter *letters, const struct db *db)
{
    struct letter *first = letters;
    for (struct letter *letter = letters, *next; letter; letter = next) {
        struct store_work *work = letter->context;
        next = letter->next;
        prepare_reply(work, db);
        if (next && ((struct store_work *)next->context)->reply == work->reply)
            continue;
        mailbox_post_all(work->reply, first, letter);
        first = next;
    }
}

static void write_batch(struct store *store)
{
    struct letter *letters = mailbox_take(&store->writer.mailbox);
    if (!letters)
        return;
    db_begin(&store->writing, true);
    for (struct letter *letter = letters; letter; letter = letter->next) {
        struct store_work *work = letter->context;
        work->run(&store->writing, work->context);
    }
    commit(store);
    send_replies(letters, &store->writing);
    publish(store);
}

/* Gives the time until they are due again. */
static int do_chores(struct store *store)
{
    db_begin(&store->writing, true);
    struct site *site = atomic_exchange(&store->next_site, NULL);
    if (site) {
        store->retain_days = site->config.retain_days;
        queue_hold_orphans(&store->writing, &site->config);
        site_release(site);
    }
    int64_t days = store->retain_days;
    queue_expire(&store->writing);
    bool more = days && prune_some(&store->writing, clock_wall_ms() - days * CLOCK_DAY_MS);
    commit(store);
    publish(store);
    return more && !db_failed(&store->writing) ? PRUNE_AGAIN_MS : CHORES_MS;
}

static void *write_loop(void *context)
{
    struct store *store = context;
    int64_t chores_due = 0;
    while (!store->writer.stopping) {
        int64_t now = clock_steady_ms();
        store->heartbeat = now;
        if (now >= chores_due) {
            int pause = do_chores(store);
            now = clock_steady_ms();
            chores_due = now + pause;
        }
        mailbox_wait(&store->writer.mailbox, (int)(chores_due - now));
        write_batch(store);
    }
    write_batch(store);
    return NULL;
}

void store_write(struct store *store, struct store_work *work)
{
    work->letter.context = work;
    mailbox_post(&store->writer.mailbox, &work->letter);
}

static void read_one(void *context)
{
    struct store_work *work = context;
    struct db *db = &work->store->reading;
    db_begin(db, false);
    work->run(db, work->context);
    if (!db_commit(db))
        log_line(LOG_LEVEL_ERROR, "the store cannot be read: %s", db->error);
    prepare_reply(work, db);
    mailbox_post(work->reply, &work->letter);
}

void store_read(struct store *store, struct store_work *work)
{
    work->store = store;
    work->letter = (struct letter){NULL, read_one, work};
    mailbox_post(&store->reader.mailbox, &work->letter);
}

static void make_folders(const char *path)
{
    char *copy = mem_copy_string(path);
    for (char *slash = copy; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(copy, 0755);
        *slash = '/';
    }
    mkdir(copy, 0750);
    free(copy);
}

static bool lock_folder(struct store *store, const char *folder, struct faults *faults)
{
    make_folders(folder);
    store->lock_fd = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (store->lock_fd < 0 || access(folder, W_OK))
        return faults_add_at(faults, folder, 0,
                             "cannot be the state folder: %s; choose one with --state-dir",
                             strerror(errno));
    if (flock(store->lock_fd, LOCK_EX | LOCK_NB))
        return faults_add_at(faults, folder, 0,
                             "is in use by another smartlabeld; stop that one, or give this one "
                             "its own --state-dir and node");
    return true;
}

static void open_for_writing(struct db *db, const char *path, struct site *site)
{
    db->node = site->config.node;
    if (db_open(db, path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE))
        schema_prepare(db);
    if (db_number(db, "SELECT 1 FROM spent_nodes WHERE node = ?", "i", db->node))
        db_fail(
            db,
            "it was restored from a backup, and this node may have issued identities since; set "
            "node under [site] to one that has never been used");
    if (db_failed(db))
        return;
    db_begin(db, true);
    db->last_job =
        db_number(db, "SELECT max(key, ifnull((SELECT max(key) FROM jobs), 0)) FROM pruned", "");
    queue_recover(db, site);
    db_commit(db);
}

struct store *store_open(const char *state_dir, struct site *site, struct faults *faults)
{
    /* The statistics would put one lock round every allocation of both threads. */
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0);
    struct store *store = mem_alloc(sizeof *store);
    struct buf path = {0};
    buf_printf(&path, "%s/" STORE_FILE, state_dir);
    bool valid = lock_folder(store, state_dir, faults);
    if (valid)
        open_for_writing(&store->writing, path.data, site);
    if (valid && !db_failed(&store->writing) &&
        db_open(&store->reading, path.data, SQLITE_OPEN_READONLY))
        db_script(&store->reading, "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -1000");
    const struct db *failed = db_failed(&store->writing) ? &store->writing : &store->reading;
    if (db_failed(failed))
        valid = faults_add_at(faults, path.data, 0, "cannot be opened: %s", failed->error);
    buf_free(&path);
    store_set_site(store, site);
    if (valid)
        return store;
    store_close(store);
    return NULL;
}

void store_start(struct store *store, store_listener *listener, void *context)
{
    store->listener = listener;
    store->listener_context = context;
    store->heartbeat = clock_steady_ms();
    publish(store);
    worker_start_loop(&store->writer, "store-write", write_loop, store);
    worker_start(&store->reader, "store-read");
}

void store_close(struct store *store)
{
    if (store->listener) {
        worker_stop(&store->reader);
        worker_stop(&store->writer);
    }
    site_release(store->next_site);
    db_close(&store->reading);
    db_close(&store->writing);
    if (store->lock_fd >= 0)
        close(store->lock_fd);
    free(store);
}

void store_set_site(struct store *store, struct site *site)
{
    site_release(atomic_exchange(&store->next_site, site_retain(site)));
}

int64_t store_heartbeat(const struct store *store)
{
    return store->heartbeat;
}

int64_t store_failures(const struct store *store)
{
    return store->failures;
}
