#include "store/record/used_nodes.h"

#include "base/file.h"
#include "base/text.h"

enum {
    FILE_MAX = 4096
};

unsigned nodes_read_file(const char *path)
{
    struct buf text = {0};
    unsigned nodes = 0;
    file_read(path, FILE_MAX, &text);
    for (char *rest = text.data; rest;) {
        int64_t node;
        if (text_to_integer(text_take_line(&rest), 0, CONFIG_NODES - 1, &node))
            nodes |= 1u << node;
    }
    buf_free(&text);
    return nodes;
}

const char *nodes_add_to_file(const char *path, unsigned nodes)
{
    unsigned before = nodes_read_file(path);
    if (!(nodes & ~before))
        return NULL;
    struct buf text = {0};
    buf_add_text(&text, "# Nodes that no restored backup may run as. Written by smartlabeld.\n");
    for (int node = 0; node < CONFIG_NODES; node++)
        if ((before | nodes) >> node & 1)
            buf_printf(&text, "%d\n", node);
    const char *cause = file_replace(path, text.data);
    buf_free(&text);
    return cause;
}

unsigned nodes_spent(struct db *db)
{
    return (unsigned)db_number(db, "SELECT sum(1 << node) FROM spent_nodes");
}

void nodes_spend(struct db *db, unsigned nodes)
{
    for (int node = 0; node < CONFIG_NODES; node++)
        if (nodes >> node & 1)
            db_insert(db, "INSERT OR IGNORE INTO spent_nodes", (node, node));
}

unsigned nodes_known(struct db *db)
{
    return nodes_spent(db) |
           (unsigned)db_number(db, "SELECT sum(DISTINCT 1 << node) FROM counters");
}

bool nodes_check_unused(unsigned used, int node, const char *path, const char *refusal,
                        const char *when, struct errors *errors)
{
    if (!(used >> node & 1))
        return true;
    struct buf list = {0};
    for (int other = 0; other < CONFIG_NODES; other++)
        if (used >> other & 1)
            buf_printf(&list, " %d", other);
    errors_add_at(errors, path, 0,
                  "%s node %d may have issued identities %s; set node under [site] to one that "
                  "has never been used (these have:%s)",
                  refusal, node, when, list.data);
    buf_free(&list);
    return false;
}
