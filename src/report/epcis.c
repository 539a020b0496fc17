#include "report/epcis.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/clock.h"
#include "base/json.h"
#include "report/epcis_pallet.h"
#include "store/query/tally.h"
#include "store/record/pallets.h"

enum {
    KEY_SIZE = 48,
    PALLET = 'p',
};

struct writer {
    struct epcis_document document;
    struct tally seen; /* the labels whose end is written, and the pallets that are to be */
};

/* The CBV has no name for the first two, and GS1's Web Vocabulary has. */
static const char *const date_names[RECALL_DATES] = {"gs1:productionDate", "gs1:packagingDate",
                                                     "cbvmda:bestBeforeDate", "cbvmda:sellByDate",
                                                     "cbvmda:itemExpirationDate"};

static void commission(struct writer *writer, const struct case_record *record,
                       const struct epcis_label *label)
{
    cJSON *facts = cJSON_CreateObject();
    const char *lot = gs1_value(&record->job->data, "10");
    char text[RECALL_TEXT_SIZE];
    if (*lot)
        json_add_text(facts, "cbvmda:lotNumber", lot);
    for (int i = 0; i < RECALL_DATES; i++)
        if (record->facts.dates[i])
            json_add_text(facts, date_names[i],
                          recall_write_date(recall_day(record->facts.dates[i]), text));
    cJSON *event = epcis_event_start(EPCIS_COMMISSIONING, label->printed, label, NULL);
    if (facts->child)
        cJSON_AddItemToObjectCS(event, "ilmd", facts);
    else
        cJSON_Delete(facts);
    epcis_event_write(&writer->document, event);
}

/* A filter may find either label, or both. */
static void decommission(struct writer *writer, const struct epcis_label *old,
                         const struct epcis_label *successor)
{
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%" PRId64 " %d", old->key.job, old->key.number);
    if (strcmp(old->uri, successor->uri) != 0 && tally_mark(&writer->seen, key))
        epcis_event_write(&writer->document,
                          epcis_event_start(EPCIS_DECOMMISSIONING, successor->printed, old, NULL));
}

static void note_pallet(struct writer *writer, int64_t pallet)
{
    char key[KEY_SIZE];
    snprintf(key, sizeof key, "%c%018" PRId64, PALLET, pallet);
    if (pallet > 0)
        tally_mark(&writer->seen, key);
}

static void write_label(struct writer *writer, const struct case_record *record)
{
    struct db *db = writer->document.db;
    struct epcis_label label;
    struct epcis_label other;
    epcis_event_name_label(record, &label);
    bool has_earlier = epcis_event_find_neighbour(db, &label, false, &other);
    if (has_earlier)
        decommission(writer, &other, &label);
    if (!has_earlier || strcmp(other.uri, label.uri) != 0)
        commission(writer, record, &label);
    if (epcis_event_find_neighbour(db, &label, true, &other))
        decommission(writer, &label, &other);
    note_pallet(writer, record->pallet);
    for (int64_t pallet = 0; (pallet = pallets_next_of_label(db, pallet, label.key));)
        note_pallet(writer, pallet);
}

/* So that one export a day has the pallet that was closed today with yesterday's cases. */
static void note_pallets_in_time(struct writer *writer, const struct case_filter *filter)
{
    if (filter->wanted.count || filter->terms.length || filter->pallet || filter->printer[0] ||
        filter->tid[0] || filter->date_from || filter->date_to)
        return;
    int64_t to = filter->to ? filter->to : INT64_MAX;
    for (int64_t key = 0; (key = pallets_next_in_time(writer->document.db, key, filter->from, to));)
        note_pallet(writer, key);
}

static void write_head(struct buf *out)
{
    char now[CLOCK_TEXT_SIZE];
    clock_format(clock_wall_ms(), now);
    buf_printf(out,
               "{\"@context\":[\"https://ref.gs1.org/standards/epcis/2.0.0/epcis-context.jsonld\"],"
               "\"type\":\"EPCISDocument\",\"schemaVersion\":\"2.0\",\"creationDate\":\"%s\","
               "\"epcisBody\":{\"eventList\":[",
               now);
}

void epcis_write(struct db *db, struct selection *selection)
{
    struct spool *spool = &selection->export.spool;
    struct writer writer = {.document = {.db = db, .export = &selection->export}};
    struct case_walk walk;
    tally_start(&writer.seen, db);
    cases_settle(db, &selection->filter);
    cases_list_similar_lots(db, &selection->filter, &selection->export.similar_lots);
    write_head(&spool->text);
    cases_start(&walk, db, &selection->filter, CASES_AND_FORMER);
    for (const struct case_record *record; !spool->error && (record = cases_next(&walk));)
        write_label(&writer, record);
    cases_end(&walk);
    note_pallet(&writer, selection->filter.pallet);
    for (int64_t key = 0; (key = pallets_next_of_sscc(db, key, selection->filter.shared_sscc));)
        note_pallet(&writer, key);
    note_pallets_in_time(&writer, &selection->filter);
    while (!spool->error && tally_next(&writer.seen))
        if (writer.seen.key.data[0] == PALLET)
            epcis_pallet_write(&writer.document, strtoll(writer.seen.key.data + 1, NULL, 10));
    tally_end(&writer.seen);
    buf_add_text(&spool->text, "\n]}}\n");
    spool_finish(spool);
}
