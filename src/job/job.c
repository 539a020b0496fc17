#include "job/job.h"

#include <stdlib.h>

#include "base/mem.h"
#include "base/text.h"

/* Facts are records that each end in ASCII RS, which no value may hold. A record is an element
 * (it starts with its AI), a text ("T", name, "=", value), or a letter from this table and a
 * value. A member at its default has no record. Letters are never reused. */
enum {
    END = '\036',
    TEXT = 'T'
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
};

void job_init(struct job *job)
{
    memset(job, 0, offsetof(struct job, data.items));
    job->quantity = 1;
    job->filter = JOB_NO_FILTER;
}

void job_free(struct job *job)
{
    for (size_t i = 0; i < job->text_count; i++)
        free(job->texts[i].value);
    free(job->texts);
    job->texts = NULL;
    job->text_count = 0;
}

bool job_add_text(struct job *job, const char *name, const char *value)
{
    size_t at = 0;
    while (at < job->text_count && strcmp(job->texts[at].name, name) < 0)
        at++;
    if (at < job->text_count && !strcmp(job->texts[at].name, name))
        return false;
    job->texts = mem_grow(job->texts, job->text_count, sizeof *job->texts);
    memmove(&job->texts[at + 1], &job->texts[at], (job->text_count++ - at) * sizeof *job->texts);
    TEXT_SET(job->texts[at].name, name);
    job->texts[at].value = mem_copy_string(value);
    return true;
}

const char *job_text(const struct job *job, const char *name)
{
    for (size_t i = 0; i < job->text_count; i++)
        if (!strcmp(job->texts[i].name, name))
            return job->texts[i].value;
    return "";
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

void job_write_facts(const struct job *job, struct buf *out)
{
    buf_add_char(out, END);
    for (size_t i = 0; i < job->data.count; i++) {
        gs1_write_scan(&job->data.items[i], 1, out);
        buf_add_char(out, END);
    }
    for (size_t i = 0; i < COUNT(members); i++)
        write_member(job, &members[i], out);
    for (size_t i = 0; i < job->text_count; i++) {
        buf_add_char(out, TEXT);
        buf_add_text(out, job->texts[i].name);
        buf_add_char(out, '=');
        buf_add_text(out, job->texts[i].value);
        buf_add_char(out, END);
    }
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
    if (record[0] == TEXT) {
        const char *name = strsep(&value, "=");
        return value && job_add_text(job, name, value);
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
