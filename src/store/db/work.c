#include "store/db/work.h"

#include "base/text.h"
#include "store/db/db.h"

void work_run(struct store_work *work, struct db *db)
{
    struct task task = work->is_preparing ? work->prepare : work->task;
    db->is_stale = false;
    task.run(db, task.data);
    work->is_stale = db->is_stale;
}

void work_set_result(struct store_work *work, enum work_result result, const struct db *db)
{
    work->result = result;
    TEXT_SET(work->error, db->error);
    work->advice = db_has_file_error(db) ? "check the disk" : "see the daemon's log";
}

void work_reply(struct store_work *work)
{
    work->message = (struct message){NULL, work->on_reply, work};
    mailbox_post(work->reply, &work->message);
}
