#include "store/record/counters.h"

#include "base/text.h"
#include "store/db/db.h"

void counters_write(struct db *db)
{
    if (db->counter_name[0])
        db_run(db,
               "INSERT INTO counters (name, node, last) VALUES (?1, ?2, ?3)"
               " ON CONFLICT DO UPDATE SET last = ?3",
               db->counter_name, db->node, db->counter);
    db->counter_name[0] = '\0';
}

int64_t counters_get(struct db *db, const char *name)
{
    if (!strcmp(db->counter_name, name))
        return db->counter;
    counters_write(db);
    return db_number(db, "SELECT last FROM counters WHERE name = ? AND node = ?", name, db->node);
}

void counters_set(struct db *db, const char *name, int64_t last)
{
    if (strcmp(db->counter_name, name) != 0)
        counters_write(db);
    TEXT_SET(db->counter_name, name);
    db->counter = last;
}
