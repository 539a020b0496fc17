#include "store/open.h"

#include "base/file.h"
#include "base/log.h"
#include "base/service.h"
#include "store/db/schema.h"
#include "store/db/state_dir.h"
#include "store/record/nodes.h"
#include "store/upgrade.h"

/* The first release marked no backup, but it also closed no store without its log. */
static bool is_unopened_backup(struct db *db, int version, bool was_closed)
{
    return db_number(db, "SELECT 1 FROM sqlite_schema WHERE name = 'unopened'") ||
           (version == 1 && was_closed && nodes_spent(db));
}

static void take_up_backup(struct db *db, unsigned spent)
{
    db_begin(db, true);
    nodes_spend(db, spent);
    db_script(db, "DROP TABLE IF EXISTS unopened");
    db_commit(db);
}

static bool check_node(const struct db *db, const char *path, unsigned spent, struct errors *errors)
{
    if (!(spent >> db->node & 1))
        return true;
    struct buf advice = {0};
    nodes_advise(spent, &advice);
    errors_add_at(errors, path, 0,
                  "cannot be opened: it was restored from a backup, and node %d may have issued "
                  "identities since; %s",
                  db->node, advice.data);
    buf_free(&advice);
    return false;
}

static void warn_of_new_store(const char *folder, int node)
{
    log_line(
        LOG_LEVEL_WARNING,
        "a new, empty store has been created in %s. If node %d has had another store, this one "
        "will repeat its identities: then stop, and set state_dir to that store's folder, or node "
        "to one that has never been used",
        folder, node);
}

static void wait_for_readers(struct db *db, const char *path)
{
    for (bool has_said = false; !schema_start_wal(db); has_said = true) {
        if (!has_said)
            log_line(LOG_LEVEL_WARNING, "waiting for another program to finish reading %s", path);
        service_notify("EXTEND_TIMEOUT_USEC=60000000");
        if (service_is_asked_to_stop())
            db_fail(db, "another program is reading it; end that one, and start again");
    }
}

static bool prepare(struct db *db, const char *folder, const char *path, const char *nodes_path,
                    struct site *site, struct errors *errors)
{
    /* Before SQLite has the file, since closing it would drop SQLite's locks. */
    bool was_closed = state_dir_is_closed(path);
    db->node = site->config.node;
    db_open(db, path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE);
    int version = schema_check(db);
    /* A backup knows nothing of the nodes that have run in this folder since it was made. */
    bool is_backup = version && is_unopened_backup(db, version, was_closed);
    unsigned spent =
        (version ? nodes_spent(db) : 0) | (is_backup ? nodes_read_file(nodes_path) : 0);
    if (!check_node(db, path, spent, errors))
        return false;
    if (is_backup && !db_failed(db))
        take_up_backup(db, spent);
    if (!version && !db_failed(db))
        file_give_to_folder(path);
    wait_for_readers(db, path);
    schema_set_up(db);
    upgrade_store(db, version, site);
    schema_load_counts(db);
    if (!db_check_open(db, path, errors))
        return false;
    if (!version)
        warn_of_new_store(folder, db->node);
    const char *cause = nodes_add_to_file(nodes_path, 1u << db->node);
    return !cause ||
           errors_refuse_at(errors, nodes_path, 0, "cannot be opened for writing: %s", cause);
}

bool open_store_file(struct db *db, const char *folder, const char *path, struct site *site,
                     struct errors *errors)
{
    struct buf nodes_path = {0};
    buf_printf(&nodes_path, "%s/" NODES_FILE, folder);
    bool valid = state_dir_check_wal(path, errors) &&
                 prepare(db, folder, path, nodes_path.data, site, errors);
    buf_free(&nodes_path);
    return valid;
}
