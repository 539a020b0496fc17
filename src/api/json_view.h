/* Jobs, labels and EPCs as JSON. The caller owns what is returned. */
#ifndef API_JSON_VIEW_H
#define API_JSON_VIEW_H

#include "base/json.h"
#include "epc/tid.h"
#include "store/record/actions.h"
#include "store/record/labels.h"

void view_add_warnings(cJSON *object, const struct job_record *job);

/* Without its labels. */
cJSON *view_job(const struct job_record *job);

cJSON *view_label(const struct job_record *job, const struct label_record *record);

/* A label away from its job, so with the job's id, time, printer and facts too. */
cJSON *view_found_label(const struct job_record *job, const struct label_record *record);

/* Every form of an EPC. One that it does not have is null. */
cJSON *view_epc(const struct epc *epc, const struct bits *bits, unsigned pc_flags);

/* An object of AI and value. */
cJSON *view_data(const struct gs1_data *data);

/* Adds the member "memory": the sizes of a chip's banks, or null if they are unknown. */
void view_add_chip_memory(cJSON *object, const struct tid_memory *memory);

cJSON *view_actions(const struct action_list *actions);

/* Adds code and message. */
cJSON *view_explained(cJSON *object, const struct explained *explained);

#endif
