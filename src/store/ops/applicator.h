/* Keeps an applicator's labels in step with its boxes.
 *
 * An applicator puts the next label on whichever box comes next. A weighed job's label describes
 * one box, so one label too many or too few would put each later weight on the wrong box. This
 * module decides when a label may be sent, what follows a void, and which boxes are unlabelled.
 *
 * A queue is out of step when a label may have gone onto a box that was not its own. Its next
 * weighed label is then held for an operator's check, unless the queue runs empty first.
 * Private to src/store/ops. */
#ifndef STORE_OPS_APPLICATOR_H
#define STORE_OPS_APPLICATOR_H

#include "store/ops/label_under_way.h"

/* Whether the job is for one label, and has a weight, another measure or a variable count. */
bool applicator_is_weighed(const struct job *job);

/* Returns whether the dispatch's label may be sent now. If it may not, holds the queue. */
bool applicator_admit(struct db *db, const struct dispatch *dispatch);

/* Decides by the printer's on_void setting whether to replace, skip or hold after a void label. */
enum on_void applicator_choose_after_void(const struct dispatch *dispatch);

/* Marks the queue out of step if labels and boxes may no longer pair up. Add replacements first. */
void applicator_follow_outcome(struct db *db, const struct dispatch *dispatch);

/* Call this when a leftover has left the printer without being withdrawn. Marks the queue out of
 * step if that label may have gone onto a box. */
void applicator_follow_leftover(struct db *db, const char *printer, struct label_key leftover);

/* Whether the labels queued for printer `from` would still meet the right boxes on `to`. */
bool applicator_would_stay_in_step(struct db *db, const char *from, const char *to);

/* Makes the queue stop at its next weighed label, for an operator's check. No effect if empty. */
void applicator_mark_out_of_step(struct db *db, const char *printer);

/* Releases HOLD_OUT_OF_STEP after an operator has checked the boxes; false if it was not set. */
bool applicator_confirm_step(struct db *db, const char *printer);

/* Puts the label on its printer's list of unlabelled boxes, if that printer or the job's is an
 * applicator. A replacement takes it off the list, and so does label_actions_dismiss(). */
void applicator_mark_unlabelled(struct db *db, const struct job_record *job,
                                const struct label_record *label);

#endif
