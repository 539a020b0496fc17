#include "store/record/layouts.h"

#include "store/db/db.h"

static int64_t find_or_add(struct db *db, const struct template *template)
{
    int64_t key = db_number(db, "SELECT key FROM layouts WHERE hash = ? AND source = ?",
                            template->hash, template->source);
    if (key)
        return key;
    db_insert(db, "INSERT INTO layouts", (hash, template->hash), (source, template->source));
    return sqlite3_last_insert_rowid(db->handle);
}

int64_t layouts_keep(struct db *db, const struct template *template)
{
    if (!template)
        return 0;
    if (template->serial != db->kept_template)
        db->kept_layout = find_or_add(db, template);
    db->kept_template = template->serial;
    return db->kept_layout;
}

void layouts_read(struct db *db, int64_t key, struct buf *source)
{
    sqlite3_stmt *row = db_query(db, "SELECT source FROM layouts WHERE key = ?", key);
    while (db_row(db, row))
        buf_add_text(source, db_text(row, 0));
}
