#include "base/faults.h"

#include <stdlib.h>

#include "base/buf.h"
#include "base/mem.h"
#include "base/utf8.h"

/* These bound the answer to a request that is wrong throughout, and the work of making it. */
enum {
    FAULTS_MAX = 100,
    REPEATS_MAX = 2500, /* more than a body has values */
    TOTAL_SIZE_MAX = 20000,
    FIELD_MAX = 200,
    MESSAGE_MAX = 1000
};

bool faults_have_room(const struct faults *faults)
{
    return faults && faults->count < FAULTS_MAX && faults->repeats < REPEATS_MAX &&
           faults->size < TOTAL_SIZE_MAX;
}

/* In JSON a control character takes six bytes. */
static size_t written_size(const char *text)
{
    size_t size = 0;
    for (; *text; text++)
        size += (unsigned char)*text < ' ' ? 6 : 1;
    return size;
}

/* Cuts between characters. */
static void shorten(struct buf *text, size_t limit)
{
    if (text->length <= limit)
        return;
    while (limit && (text->data[limit] & 0xC0) == 0x80)
        limit--;
    buf_truncate(text, limit);
    buf_add_text(text, "...");
}

static bool is_listed(const struct faults *faults, const char *field, const char *message)
{
    for (size_t i = 0; i < faults->count; i++)
        if (!strcmp(faults->items[i].field, field) && !strcmp(faults->items[i].message, message))
            return true;
    return false;
}

/* Takes over the field. */
__attribute__((format(printf, 4, 0))) static void record(struct faults *faults, struct buf *field,
                                                         const char *code, const char *format,
                                                         va_list arguments)
{
    struct buf message = {0};
    buf_vprintf(&message, format, arguments);
    /* A format such as %.40s counts bytes. */
    utf8_drop_invalid(&message);
    utf8_drop_invalid(field);
    shorten(&message, MESSAGE_MAX);
    if (is_listed(faults, buf_text(field), buf_text(&message))) {
        faults->repeats++;
        buf_free(field);
        buf_free(&message);
        return;
    }
    faults->size += written_size(buf_text(field)) + written_size(buf_text(&message));
    faults->items = mem_grow(faults->items, faults->count, sizeof *faults->items);
    faults->items[faults->count++] = (struct fault){buf_take(field), code, buf_take(&message), 0};
}

void faults_vadd(struct faults *faults, const char *field, const char *code, const char *format,
                 va_list arguments)
{
    if (!faults_have_room(faults))
        return;
    struct buf name = {0};
    buf_add_text(&name, field);
    shorten(&name, FIELD_MAX);
    record(faults, &name, code, format, arguments);
}

void faults_add(struct faults *faults, const char *field, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    faults_vadd(faults, field, code, format, arguments);
    va_end(arguments);
}

void faults_add_at(struct faults *faults, const char *file, int line, const char *format, ...)
{
    if (!faults_have_room(faults))
        return;
    struct buf place = {0};
    buf_add_text(&place, file);
    if (line)
        buf_printf(&place, ":%d", line);
    va_list arguments;
    va_start(arguments, format);
    record(faults, &place, "bad_file", format, arguments);
    va_end(arguments);
}

void faults_extend(struct faults *faults, size_t place, const char *more)
{
    if (!faults || place >= faults->count)
        return;
    struct buf message = {0};
    buf_printf(&message, "%s%s", faults->items[place].message, more);
    free(faults->items[place].message);
    faults->items[place].message = buf_take(&message);
    faults->size += written_size(more);
}

void faults_copy(struct faults *to, const struct faults *from)
{
    for (size_t i = 0; i < from->count; i++)
        faults_add(to, from->items[i].field, from->items[i].code, "%s", from->items[i].message);
}

void faults_move_row(struct faults *to, struct faults *from, int row)
{
    for (size_t i = 0; i < from->count; i++) {
        to->items = mem_grow(to->items, to->count, sizeof *to->items);
        to->items[to->count] = from->items[i];
        to->items[to->count++].row = row;
    }
    to->size += from->size;
    from->count = 0;
    faults_free(from);
}

bool faults_mention(const struct faults *faults, const char *field)
{
    for (size_t i = 0; i < faults->count; i++)
        if (!strcmp(faults->items[i].field, field))
            return true;
    return false;
}

void faults_truncate(struct faults *faults, size_t place)
{
    while (faults->count > place) {
        struct fault *fault = &faults->items[--faults->count];
        faults->size -= written_size(fault->field) + written_size(fault->message);
        free(fault->field);
        free(fault->message);
    }
}

void faults_shorten(struct faults *faults)
{
    faults_truncate(faults, 1);
    struct faults first = {0};
    faults_copy(&first, faults);
    faults_free(faults);
    *faults = first;
}

void faults_free(struct faults *faults)
{
    faults_truncate(faults, 0);
    free(faults->items);
    *faults = (struct faults){0};
}
