#include "input/job_input.h"

#include <strings.h>

#include "base/mem.h"
#include "base/text.h"
#include "base/utf8.h"
#include "input/data_input.h"

enum {
    EXPIRES_MAX = 366 * 24 * 3600
};

/* clang-format off */
enum { ID, PRINTER, TEMPLATE, DPI, TEXT, QUANTITY, EXPIRES_IN, SEQUENCE, PREFIX_LENGTH, BARCODE_ADD,
       SCHEME, AIS, FILTER, STEP, HOSTNAME, LOCK, DATA, FIELDS = DATA + DATA_INPUT_FIELDS };
/* clang-format on */

static const char *const names[DATA] = {
    "id",          "printer",    "template",
    "dpi",         "text",       "quantity",
    "expires_in",  "sequence",   "company_prefix_length",
    "barcode.add", "tag.scheme", "tag.ais",
    "tag.filter",  "tag.step",   "tag.hostname",
    "tag.lock",
};

/* The header's value may be quoted, as a structured field. */
static void read_key(const char *key, struct job *job, struct faults *faults)
{
    size_t length = strlen(key);
    bool quoted = length >= 2 && key[0] == '"' && key[length - 1] == '"';
    char id[JOB_ID_SIZE];
    if (!text_copy(id, sizeof id, key + quoted, length - 2 * (size_t)quoted) || !utf8_is_valid(id))
        faults_add(faults, "id", "bad_length",
                   "Idempotency-Key must be at most 128 bytes of UTF-8");
    else if (id[0] && job->id[0] && strcmp(id, job->id) != 0)
        faults_add(faults, "id", "conflict",
                   "it is \"%s\" here but \"%s\" in Idempotency-Key; give one", job->id, id);
    else if (id[0] && input_check_plain(id, "id", faults))
        TEXT_SET(job->id, id);
}

/* A line break stays, as \n; a tab is a space. */
static void add_text(const struct input_field *member, const char *name, struct job *job,
                     struct faults *faults)
{
    const char *given = input_text(member, faults);
    if (!given)
        return;
    struct buf text = {0};
    bool is_plain = true;
    for (const char *at = given; *at; at++) {
        is_plain &= ((unsigned char)*at >= ' ' && *at != 0x7F) || strchr("\t\r\n", *at);
        if (*at != '\r' || at[1] != '\n')
            buf_add_char(&text, (char)(*at == '\t' ? ' ' : *at == '\r' ? '\n' : *at));
    }
    utf8_compose(&text);
    if (!is_plain)
        input_check_plain(given, member->name, faults);
    else if (text.length > JOB_TEXT_MAX)
        faults_add(faults, member->name, "bad_length",
                   "\"%.40s\" has %zu bytes, and a text has at most %d; shorten it", given,
                   text.length, JOB_TEXT_MAX);
    else
        job_add_text(job, name, buf_text(&text));
    buf_free(&text);
}

static void read_texts(const struct input_field *field, struct job *job, struct faults *faults)
{
    if (!cJSON_IsObject(field->item) || cJSON_GetArraySize(field->item) > JOB_TEXTS_MAX) {
        faults_add(
            faults, "text", "bad_type",
            "text must be an object of at most %d texts, such as {\"description\": \"Beef\"}",
            JOB_TEXTS_MAX);
        return;
    }
    for (cJSON *item = field->item->child; item; item = item->next) {
        const char *name = text_lower(text_trim(item->string));
        char path[JOB_NAME_SIZE + 5] = "text.";
        bool fits = text_copy(path + 5, JOB_NAME_SIZE, name, strlen(name));
        const cJSON *earlier = field->item->child;
        while (earlier != item && strcmp(text_trim(earlier->string), name) != 0)
            earlier = earlier->next;
        if (!fits || !*name || strchr(name, '=') || !input_check_plain(name, "", NULL))
            faults_add(faults, path, "bad_value",
                       "a text's name has 1 to 64 bytes, and no = or control character");
        else if (earlier != item)
            faults_add(faults, path, "repeated_field", "\"%s\" is given twice; give it once", path);
        else if (!input_is_absent(item))
            add_text(&(struct input_field){path, item, true}, name, job, faults);
    }
}

/* Adds an AI, a pattern such as 310n, or a field's name to a list of codes. */
static void add_code(const char *word, const char *field, struct buf *codes, struct faults *faults)
{
    const char *named = data_input_code(word);
    char code[AI_CODE_SIZE];
    char example[AI_CODE_SIZE];
    bool fits = TEXT_SET(code, named ? named : word);
    TEXT_SET(example, text_lower(code));
    if (strlen(example) == 4 && example[3] == 'n')
        example[3] = '0';
    if (!fits || !ai_find(example))
        faults_add(faults, field, "unknown_ai",
                   "\"%.20s\" is no AI; write them like [\"17\", \"10\"]", word);
    else if (text_word_index(buf_text(codes), code) < 0)
        buf_printf(codes, "%s ", code);
}

/* Takes a list, one value, or a string of several. */
static void read_codes(const struct input_field *field, struct buf *codes, struct faults *faults)
{
    bool is_list = cJSON_IsArray(field->item);
    for (cJSON *item = is_list ? field->item->child : field->item; item;
         item = is_list ? item->next : NULL) {
        if (!input_text(&(struct input_field){field->name, item, true}, faults))
            continue;
        char *position;
        for (char *word = strtok_r(item->valuestring, "(), ", &position); word;
             word = strtok_r(NULL, "(), ", &position))
            add_code(word, field->name, codes, faults);
    }
}

static void read_lists(const struct input_field *fields, struct job *job, struct faults *faults)
{
    struct buf codes = {0};
    read_codes(&fields[BARCODE_ADD], &codes, faults);
    job->add_sequence = text_word_index(buf_text(&codes), "90") >= 0;
    job->add_serial = text_word_index(buf_text(&codes), "21") >= 0;
    if (codes.length != strlen("90 ") * (size_t)(job->add_sequence + job->add_serial))
        faults_add(
            faults, "barcode.add", "bad_value",
            "it takes \"90\" (the Sequence) and \"21\" (the serial); give any other AI under ai");
    buf_truncate(&codes, 0);
    read_codes(&fields[AIS], &codes, faults);
    job->ais_given = fields[AIS].item != NULL;
    if (codes.length < sizeof job->ais)
        TEXT_SET(job->ais, buf_text(&codes));
    else
        faults_add(faults, "tag.ais", "too_many", "it lists more AIs than a job can have");
    buf_free(&codes);
}

const struct epc_scheme *job_input_scheme(const struct input_field *field, struct faults *faults)
{
    const char *name = input_text(field, faults);
    const struct epc_scheme *scheme = name ? scheme_by_name(name) : NULL;
    if (name && !scheme)
        faults_add(faults, field->name, "unknown_scheme",
                   "there is no EPC scheme \"%.40s\"; the nearest is %s", name,
                   scheme_nearest(name));
    return scheme;
}

static void read_tag(const struct input_field *fields, struct job *job, struct faults *faults)
{
    const cJSON *named = fields[SCHEME].item;
    bool is_none = cJSON_IsString(named) && !strcasecmp(named->valuestring, "none");
    const struct epc_scheme *scheme = is_none ? NULL : job_input_scheme(&fields[SCHEME], faults);
    TEXT_SET(job->scheme, scheme ? scheme->name : is_none ? "none" : "");
    input_integer(&fields[FILTER], 0, 7, &job->filter, faults);
    input_integer(&fields[STEP], 1, 2, &job->step, faults);
    input_copy(&fields[HOSTNAME], job->hostname, sizeof job->hostname, faults);
    input_choice(&fields[LOCK], "none, lock, permanent", &job->lock, faults);
    input_copy(&fields[SEQUENCE], job->sequence, sizeof job->sequence, faults);
    input_integer(&fields[PREFIX_LENGTH], SCHEME_PREFIX_MIN, SCHEME_PREFIX_MAX, &job->prefix_length,
                  faults);
}

bool job_input_read(cJSON *json, const char *key, struct job *job, struct faults *faults)
{
    struct input_field fields[FIELDS] = {0};
    for (size_t i = 0; i < COUNT(names); i++)
        fields[i].name = names[i];
    data_input_declare(fields + DATA);
    if (!input_collect(json, fields, FIELDS, faults))
        return false;
    input_copy(&fields[ID], job->id, sizeof job->id, faults);
    if (key)
        read_key(key, job, faults);
    if (!strcmp(job->id, ".") || !strcmp(job->id, ".."))
        faults_add(faults, "id", "bad_value", "\"%s\" cannot stand in a URL; choose another id",
                   job->id);
    input_copy(&fields[PRINTER], job->printer, sizeof job->printer, faults);
    input_copy(&fields[TEMPLATE], job->template, sizeof job->template, faults);
    int place;
    if (input_choice(&fields[DPI], "203, 300, 600", &place, faults))
        input_integer(&fields[DPI], 203, 600, &job->dpi, faults);
    input_integer(&fields[QUANTITY], 1, JOB_QUANTITY_MAX, &job->quantity, faults);
    input_integer(&fields[EXPIRES_IN], 1, EXPIRES_MAX, &job->expires_in, faults);
    data_input_read(fields + DATA, &job->data, &job->sscc_auto, faults);
    if (fields[TEXT].item)
        read_texts(&fields[TEXT], job, faults);
    read_lists(fields, job, faults);
    read_tag(fields, job, faults);
    return true;
}
