#include "job/job.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"

/* Facts are records that each end in ASCII RS, which no value may hold. A record is an element
 * (it starts with its AI), a text ("T" or "M", name, "=", value), or a letter from this table and a
 * value. A member at its default has no record. Letters are never reused. */
enum {
    END = '\036',
    TEXT = 'T',
    META = 'M',
    SKU = 'n',
};

#define NUMBER(letter, member, absent)                                                             \
    {                                                                                              \
        offsetof(struct job, member), 0, absent, letter                                            \
    }
#define STRING(letter, member)                                                                     \
    {                                                                                              \
        offsetof(struct job, member), sizeof((struct job *)0)->member, 0, letter                   \
    }

static const struct member {
    size_t offset;
    size_t size; /* 0 for an int */
    int absent;
    char letter;
} members[] = {
    STRING('p', printer),
    STRING('t', template),
    NUMBER('d', dpi, 0),
    NUMBER('q', quantity, 1),
    NUMBER('e', expires_in, 0),
    NUMBER('c', prefix_length, 0),
    NUMBER('u', sscc_auto, 0),
    STRING('s', sequence),
    NUMBER('b', add_sequence, 0),
    NUMBER('r', add_serial, 0),
    STRING('m', scheme),
    NUMBER('g', ais_given, 0),
    STRING('a', ais),
    NUMBER('f', filter, JOB_NO_FILTER),
    NUMBER('o', step, 0),
    STRING('h', hostname),
    NUMBER('l', lock, LOCK_NONE),
    NUMBER('w', write, 0),
    NUMBER('k', copies, 0),
    STRING(SKU, sku),
    STRING('v', weight),
    STRING('x', tare),
    STRING('y', split),
    STRING('z', pallet),
    STRING('i', user),
};

struct job *job_new(void)
{
    /* Most of a job is room for elements, which need no clearing. */
    struct job *job = mem_resize(NULL, sizeof *job);
    memset(job, 0, offsetof(struct job, data.items));
    job->quantity = 1;
    job->filter = JOB_NO_FILTER;
    return job;
}

static void free_texts(struct job_texts *texts)
{
    for (size_t i = 0; i < texts->count; i++)
        free(texts->items[i].value);
    free(texts->items);
}

void job_free(struct job *job)
{
    if (!job)
        return;
    free_texts(&job->texts);
    free_texts(&job->meta);
    errors_free(&job->warnings);
    free(job);
}

bool job_add_text(struct job_texts *texts, const char *name, const char *value)
{
    size_t at = 0;
    while (at < texts->count && strcmp(texts->items[at].name, name) < 0)
        at++;
    if (at < texts->count && !strcmp(texts->items[at].name, name))
        return false;
    texts->items = mem_grow(texts->items, texts->count, sizeof *texts->items);
    struct job_text *text = &texts->items[at];
    memmove(text + 1, text, (texts->count++ - at) * sizeof *text);
    TEXT_SET(text->name, name);
    text->value = mem_copy_string(value);
    return true;
}

const char *job_text(const struct job_texts *texts, const char *name)
{
    for (size_t i = 0; i < texts->count; i++)
        if (!strcmp(texts->items[i].name, name))
            return texts->items[i].value;
    return "";
}

const char *job_take_code(const char *list, char code[AI_CODE_SIZE])
{
    size_t length = strcspn(list, " ");
    text_copy(code, AI_CODE_SIZE, list, length);
    return list + length + (list[length] != '\0');
}

bool job_make_barcode(const struct job *job, const char *identity, const char *serial,
                      struct gs1_data *data, struct errors *errors)
{
    gs1_copy(data, &job->data);
    for (size_t i = 0; job->sscc_auto && i < data->count; i++)
        if (!strcmp(data->items[i].code, "00"))
            TEXT_SET(data->items[i].value, identity);
    return (!job->add_serial || gs1_add(data, "21", serial, "barcode.add", errors)) &&
           (!job->add_sequence || gs1_add(data, "90", identity, "barcode.add", errors));
}

static void write_member(const struct job *job, const struct member *member, struct buf *out)
{
    const void *value = (const char *)job + member->offset;
    if (member->size ? !*(const char *)value : *(const int *)value == member->absent)
        return;
    buf_add_char(out, member->letter);
    if (member->size)
        buf_add_text(out, value);
    else
        buf_add_number(out, *(const int *)value);
    buf_add_char(out, END);
}

static void write_texts(const struct job_texts *texts, char letter, struct buf *out)
{
    for (size_t i = 0; i < texts->count; i++) {
        buf_add_char(out, letter);
        buf_add_text(out, texts->items[i].name);
        buf_add_char(out, '=');
        buf_add_text(out, texts->items[i].value);
        buf_add_char(out, END);
    }
}

void job_write_facts(const struct job *job, struct buf *out)
{
    buf_add_char(out, END);
    for (size_t i = 0; i < job->data.count; i++) {
        gs1_write_scan(&job->data.items[i], 1, out);
        buf_add_char(out, END);
    }
    for (size_t i = 0; i < COUNT(members); i++)
        write_member(job, &members[i], out);
    write_texts(&job->texts, TEXT, out);
    write_texts(&job->meta, META, out);
}

void job_write_term(const char *name, const char *value, struct buf *out)
{
    if (name)
        buf_printf(out, "%c%c%s=%s%c", END, META, name, value, END);
    else
        buf_printf(out, "%c%c%s%c", END, SKU, value, END);
}

bool job_has_terms(const char *facts, const struct buf *terms)
{
    for (size_t at = 0; at < terms->length; at += strlen(terms->data + at) + 1)
        if (!strstr(facts, terms->data + at))
            return false;
    return true;
}

/* The value was checked when the job was accepted, and stands even if the rules change. */
static bool read_element(const char *record, struct job *job)
{
    struct gs1_element element = {.ai = ai_find_start(record), .field = "gs1"};
    if (!element.ai || job->data.count == GS1_ELEMENTS_MAX)
        return false;
    size_t length = strlen(element.ai->first);
    text_copy(element.code, sizeof element.code, record, length);
    TEXT_SET(element.value, record + length);
    gs1_append(&job->data, &element);
    return true;
}

static bool read_record(char *record, struct job *job)
{
    char *value = record + 1;
    if (record[0] == TEXT || record[0] == META) {
        const char *name = strsep(&value, "=");
        return value && job_add_text(record[0] == TEXT ? &job->texts : &job->meta, name, value);
    }
    for (const struct member *member = members; member < members + COUNT(members); member++) {
        void *target = (char *)job + member->offset;
        if (member->letter != record[0])
            continue;
        if (member->size)
            return text_copy(target, member->size, value, strlen(value));
        *(int *)target = (int)text_digits_value(value, strlen(value));
        return true;
    }
    return read_element(record, job);
}

bool job_read_facts(const char *facts, struct job *job)
{
    char *copy = mem_copy_string(facts);
    bool valid = true;
    for (char *rest = copy; rest;) {
        char *record = strsep(&rest, (const char[]){END, '\0'});
        valid &= !*record || read_record(record, job);
    }
    free(copy);
    return valid;
}
