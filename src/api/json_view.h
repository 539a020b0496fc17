/* Jobs, labels and EPCs as JSON. The caller deletes what is returned. Private to src/api. */
#ifndef API_JSON_VIEW_H
#define API_JSON_VIEW_H

#include "base/json.h"
#include "epc/tid.h"
#include "store/record/actions.h"
#include "store/record/labels.h"

void view_add_warnings(cJSON *object, const struct job_record *job);

/* Returns a job without its labels and actions. */
cJSON *view_job(const struct job_record *job);

cJSON *view_label(const struct job_record *job, const struct label_record *record);

/* Returns a label for use outside its job: with the job's id, time, product, dates and weights. */
cJSON *view_found_label(const struct job_record *job, const struct label_record *record);

/* Returns an EPC as hex, PC word, URIs and Digital Link; null for any that it cannot be. */
cJSON *view_epc(const struct epc *epc, const struct bits *bits, unsigned pc_flags);

/* Returns an object that maps each AI to its value. */
cJSON *view_data(const struct gs1_data *data);

/* Adds the member "memory": the sizes of a chip's banks, or null if they are unknown. */
void view_add_chip_memory(cJSON *object, const struct tid_memory *memory);

cJSON *view_actions(const struct action_list *actions);

/* Adds the members "code" and "message" to the object, and returns it. */
cJSON *view_explained(cJSON *object, const struct code_message *explained);

#endif
