#include "store/restore.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/file.h"
#include "base/log.h"
#include "base/mem.h"
#include "store/backup.h"
#include "store/db/state_dir.h"
#include "store/record/nodes.h"

/* The endings of a store's files; its own comes first. */
static const char *const endings[] = {"", "-wal", "-shm", "-journal"};

struct restore {
    const char *folder;
    const char *backup;
    int node;
    struct buf store;
    struct buf partial;
    struct buf folder_nodes;
    struct buf backup_nodes;
    struct errors *errors;
};

/* A store of format 1 has no file of nodes. It may be damaged too, so this is only a try. */
static unsigned nodes_of_old_store(const char *path)
{
    struct db db = {0};
    unsigned nodes = 0;
    if (state_dir_check_wal(path, NULL) && db_open(&db, path, SQLITE_OPEN_READONLY))
        nodes = nodes_known(&db);
    db_close(&db);
    return nodes;
}

static bool copy_for_node(const struct restore *restore)
{
    unsigned used = nodes_read_file(restore->folder_nodes.data) |
                    nodes_read_file(restore->backup_nodes.data) |
                    nodes_of_old_store(restore->store.data);
    if (!backup_copy(restore->backup, false, restore->partial.data, &used, restore->errors))
        return false;
    if (!(used >> restore->node & 1))
        return true;
    struct buf advice = {0};
    nodes_advise(used, &advice);
    errors_add_at(restore->errors, restore->backup, 0,
                  "was not restored, since node %d may have issued identities that it lacks; %s",
                  restore->node, advice.data);
    buf_free(&advice);
    return false;
}

/* Gives NULL, or the cause of a failure. */
static const char *link_old_file(const struct restore *restore, const char *ending,
                                 const char *aside)
{
    struct buf from = {0};
    struct buf to = {0};
    buf_printf(&from, "%s%s", restore->store.data, ending);
    buf_printf(&to, "%s/" STATE_DIR_STORE "%s", aside, ending);
    const char *cause = link(from.data, to.data) && errno != ENOENT ? strerror(errno) : NULL;
    buf_free(&from);
    buf_free(&to);
    return cause;
}

/* The old files are linked, not moved, so that the folder is never without a store. */
static bool set_old_store_aside(const struct restore *restore)
{
    struct buf aside = {0};
    buf_printf(&aside, "%s/replaced-XXXXXX", restore->folder);
    const char *cause = mkdtemp(aside.data) ? NULL : strerror(errno);
    for (size_t i = 0; !cause && i < COUNT(endings); i++)
        cause = link_old_file(restore, endings[i], aside.data);
    if (cause)
        errors_add_at(restore->errors, restore->store.data, 0,
                      "cannot be set aside: %s; move its files out of the folder", cause);
    else if (rmdir(aside.data))
        log_line(LOG_LEVEL_INFO, "the files of the old store are kept in %s", aside.data);
    buf_free(&aside);
    return !cause;
}

/* If this is cut short after the rename, the old log is still there, and the daemon refuses it. */
static bool put_in_place(const struct restore *restore)
{
    file_give_to_folder(restore->partial.data);
    const char *cause = file_rename(restore->partial.data, restore->store.data);
    for (size_t i = 1; !cause && i < COUNT(endings); i++) {
        struct buf path = {0};
        buf_printf(&path, "%s%s", restore->store.data, endings[i]);
        cause = unlink(path.data) && errno != ENOENT ? strerror(errno) : NULL;
        buf_free(&path);
    }
    return !cause || errors_refuse_at(restore->errors, restore->store.data, 0,
                                      "cannot be replaced: %s", cause);
}

/* So that this backup is not restored in another folder under the same node. */
static void note_node(const struct restore *restore)
{
    const char *cause = nodes_add_to_file(restore->backup_nodes.data, 1u << restore->node);
    if (cause)
        log_line(LOG_LEVEL_WARNING,
                 "%s cannot be written (%s); never restore this backup as node %d again",
                 restore->backup_nodes.data, cause, restore->node);
}

bool restore_backup(const char *state_dir, int node, const char *backup, struct errors *errors)
{
    int lock_fd = state_dir_lock(state_dir,
                                 "stop it first, and smartlabeld.socket too if that is on", errors);
    if (lock_fd < 0)
        return false;
    struct restore restore = {
        .folder = state_dir, .backup = backup, .node = node, .errors = errors};
    buf_printf(&restore.store, "%s/" STATE_DIR_STORE, state_dir);
    buf_printf(&restore.partial, "%s.restoring", restore.store.data);
    buf_printf(&restore.folder_nodes, "%s/" NODES_FILE, state_dir);
    buf_printf(&restore.backup_nodes, "%s." NODES_FILE, backup);
    unlink(restore.partial.data);
    bool valid = copy_for_node(&restore) && set_old_store_aside(&restore) && put_in_place(&restore);
    if (valid)
        note_node(&restore);
    unlink(restore.partial.data);
    buf_free(&restore.store);
    buf_free(&restore.partial);
    buf_free(&restore.folder_nodes);
    buf_free(&restore.backup_nodes);
    close(lock_fd);
    return valid;
}
