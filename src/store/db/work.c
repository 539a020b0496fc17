#include "store/db/work.h"

#include "base/text.h"
#include "store/db/db.h"

void work_set_result(struct store_work *work, enum work_result result, const struct db *db)
{
    work->result = result;
    TEXT_SET(work->error, db->error);
    work->advice = db_has_file_error(db) ? "check the disk" : "see the daemon's log";
}
