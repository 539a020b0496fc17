/* Keeps an applicator's labels in step with its boxes.
 *
 * An applicator puts the next label on whichever box comes next. A weighed job's label describes
 * one box, so one label too many or too few would put each later weight on the wrong box. The rules
 * here say when a label may go to an applicator, what follows a void, and which boxes are
 * unlabelled.
 *
 * A queue is out of step when a label may have taken a box that was not its own. Its next weighed
 * label is then held for an operator's check, unless the queue runs empty first.
 * Private to src/store/ops. */
#ifndef STORE_OPS_APPLICATOR_H
#define STORE_OPS_APPLICATOR_H

#include "store/ops/dispatch.h"

/* Whether the job is for one box, and gives that box's own weight or other measure. */
bool applicator_is_weighed(const struct job *job);

/* Whether the job's one label may be sent to the printer now. If not, the queue is held. */
bool applicator_admit(struct db *db, const struct dispatch *dispatch);

/* Resolves the printer's on_void to replace, skip or hold, for the void that a dispatch ends in. */
enum on_void applicator_choose_after_void(const struct dispatch *dispatch);

/* Call this once a dispatch's outcome and all that follows from it are recorded. */
void applicator_follow_outcome(struct db *db, const struct dispatch *dispatch);

/* A stray is a label that has ended on record while its printer might still hold it. Call this
 * when the printer is found empty and has not withdrawn the stray, which may so be on a box. */
void applicator_follow_stray(struct db *db, const char *printer, struct label_key stray);

/* Whether the queued labels of one printer would still meet their own boxes at the other. */
bool applicator_would_stay_in_step(struct db *db, const char *from, const char *to);

/* Has the queue's next weighed label held for an operator's check. An empty queue stays in step. */
void applicator_mark_out_of_step(struct db *db, const char *printer);

/* For an operator's resume. False if the queue was not held for that check. */
bool applicator_confirm_step(struct db *db, const char *printer);

/* Puts the label on its printer's list of unlabelled boxes, if that printer or the job's is an
 * applicator. A replacement takes it off the list, and so does label_actions_dismiss(). */
void applicator_mark_unlabelled(struct db *db, const struct job_record *job,
                                const struct label_record *label);

#endif
