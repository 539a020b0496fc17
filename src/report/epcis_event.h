/* The events of an EPCIS 2.0 document, and the labels that they are about. */
#ifndef REPORT_EPCIS_EVENT_H
#define REPORT_EPCIS_EVENT_H

#include <cjson/cJSON.h>

#include "report/export.h"

enum {
    EPCIS_URI_SIZE = 160
};

struct epcis_document {
    struct db *db;
    struct export *export;
    int64_t events;
};

/* A label as EPCIS knows it. */
struct epcis_label {
    struct label_key key;
    int64_t created; /* its job */
    int64_t printed;
    int replaces;
    int replaced_by;
    bool has_stood;
    bool is_instance; /* else the URI is that of its GTIN and lot */
    char uri[EPCIS_URI_SIZE];
};

enum epcis_step {
    EPCIS_COMMISSIONING,
    EPCIS_DECOMMISSIONING,
    EPCIS_PACKING,
    EPCIS_UNPACKING,
};

void epcis_event_name_label(const struct case_record *record, struct epcis_label *label);

/* False if there is no such label. */
bool epcis_event_read_label(struct db *db, struct label_key key, struct epcis_label *label);

/* The nearest label that has stood on the same case, before or after this one; false if none has.
 */
bool epcis_event_find_neighbour(struct db *db, const struct epcis_label *label, bool is_later,
                                struct epcis_label *neighbour);

/* Starts an event. Its id follows from the step and the two labels alone: that of the case or the
 * pallet, and for one case on a pallet that case's; else part is NULL. */
cJSON *epcis_event_start(enum epcis_step step, int64_t time, const struct epcis_label *subject,
                         const struct epcis_label *part);

/* Adds a case to the event's list of objects or children. */
void epcis_event_add_case(cJSON *event, const struct epcis_label *label);

/* Writes the event, and deletes it. */
void epcis_event_write(struct epcis_document *document, cJSON *event);

#endif
