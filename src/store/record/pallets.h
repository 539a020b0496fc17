/* Pallets as they are stored. A label names its pallet, and hands that on to its replacement; so
 * which cases are on one follows from cases.h. */
#ifndef STORE_RECORD_PALLETS_H
#define STORE_RECORD_PALLETS_H

#include "store/db/event.h"
#include "store/record/labels.h"

enum {
    PALLETS_CASES_MAX = 10000
};

struct pallet_record {
    int64_t key;
    enum pallet_state state;
    int64_t opened; /* times, or 0 */
    int64_t closed;
    int64_t broken;
    int64_t job; /* the key of its own label's, once it is closed */
    char id[JOB_NAME_SIZE];
    char sscc[EVENT_SSCC_SIZE];
    char job_id[JOB_ID_SIZE];
};

bool pallets_read(struct db *db, int64_t key, struct pallet_record *pallet);

/* The key of the latest with that id, or else of the one that has or had that SSCC; or 0. Where the
 * name is taken as an SSCC, sscc gets its 18 digits; else "". */
int64_t pallets_find(struct db *db, const char *name, char sscc[AI_VALUE_SIZE]);

/* The same by an SSCC alone, as its 18 digits. Of several pallets it gives the latest, and prefers
 * those that are not broken up. */
int64_t pallets_find_sscc(struct db *db, const char *sscc);

/* The same by the key of the job of the pallet's own label. */
int64_t pallets_find_by_job(struct db *db, int64_t job);

/* Whether a pallet shares that SSCC with another pallet, or with a plain job. */
bool pallets_is_sscc_shared(struct db *db, const char *sscc);

/* The key of the latest that is older than that key and in that state (-1 for any); or 0. */
int64_t pallets_previous(struct db *db, int64_t key, int state);

/* Each gives the lowest key above that one, or 0: of the pallets that have had that SSCC; of those
 * that were closed with that label; of those that were closed by the end of that time, and have
 * changed since its start. */
int64_t pallets_next_of_sscc(struct db *db, int64_t after, const char *sscc);
int64_t pallets_next_of_label(struct db *db, int64_t after, struct label_key label);
int64_t pallets_next_in_time(struct db *db, int64_t after, int64_t from, int64_t to);

/* Steps a zeroed key on through the cases that it was closed with; false after the last. */
bool pallets_next_packed(struct db *db, int64_t key, struct label_key *label);

/* Its labels that are still in a printer's queue. */
int64_t pallets_count_waiting(struct db *db, int64_t key);

/* pallets_find() and pallets_read(), with an error if there is none. */
bool pallets_look_up(struct db *db, const char *name, struct pallet_record *pallet,
                     struct errors *errors);

/* For cases that are to go on it. Where there is none, or that is the id of a broken one, its
 * key is 0. */
void pallets_find_or_start(struct db *db, const char *name, struct pallet_record *pallet);

/* Each gives false with an error. */
bool pallets_check_open(const struct pallet_record *pallet, struct errors *errors);
bool pallets_check_room(struct db *db, const struct pallet_record *pallet, int cases,
                        struct errors *errors);

/* The same for a further label of that job, which may be a pallet's. */
bool pallets_check_label(struct db *db, int64_t job, struct errors *errors);

/* Stores one whose key is 0. */
void pallets_open(struct db *db, struct pallet_record *pallet, const char *actor);

/* Stores the record, and tells the journal why. cause is static; job may be NULL. */
void pallets_note(struct db *db, const struct pallet_record *pallet, const char *cause,
                  const struct job_record *job, int cases, const char *actor);

/* For a job with an issued SSCC, whose labels have changed: if it is a pallet's, that takes the
 * SSCC of the last that is out, or while none is, of the last. */
void pallets_follow_label(struct db *db, const struct job_record *job);

/* Lists a label among the cases that the pallet is closed with. */
void pallets_pack_case(struct db *db, int64_t key, struct label_key label);

#endif
