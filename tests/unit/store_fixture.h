/* A store in memory, with the real schema and tasks, but with no thread and no clock of its own.
 * Each function fails the test if the store refuses it. */
#ifndef TESTS_STORE_FIXTURE_H
#define TESTS_STORE_FIXTURE_H

#include "store/db/db.h"
#include "store/db/work.h"
#include "store/ops/label_under_way.h"

struct store_fixture {
    struct db db;
    struct site *site;
    int64_t elapsed_ms; /* the test's clock: a transaction runs this long after a fixed date */
};

/* Loads a site from the text of a config file. The caller releases it. */
struct site *fixture_load_site(const char *config);

void fixture_open(struct store_fixture *store, const char *config);
void fixture_close(struct store_fixture *store);

/* Begin and commit a transaction, in which a test may call tasks on store->db. */
void fixture_begin(struct store_fixture *store);
void fixture_commit(struct store_fixture *store);

/* Runs the work's task in a transaction, and then its callback. If is_failing, the transaction is
 * rolled back, as on a full disk. */
void fixture_run(struct store_fixture *store, struct store_work *work, bool is_failing);

/* Submits a job, as POST /v1/jobs does. */
void fixture_submit(struct store_fixture *store, const char *json);

/* Submits the test label of the first printer, as the job with that id. */
void fixture_submit_test(struct store_fixture *store, const char *id);

void fixture_cancel(struct store_fixture *store, const char *id);

/* Does what the store does when the daemon starts. */
void fixture_restart(struct store_fixture *store);

/* Takes the first printer's next label into the dispatch, whose earlier job it frees. */
void fixture_take_next(struct store_fixture *store, struct dispatch *dispatch);

/* Returns a label's state, reason and flags in the API's words, such as "void wrong_epc
 * +to_discard", or "missing". The text lasts until the next call of either function. */
const char *fixture_describe(enum label_state state, enum label_reason reason, int flags);
const char *fixture_label(struct store_fixture *store, const char *id, int number);

/* Returns the code of the first printer's first hold, or "none". */
const char *fixture_hold(struct store_fixture *store);

#endif
