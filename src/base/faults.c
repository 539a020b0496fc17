#include "base/faults.h"

#include <stdlib.h>

#include "base/buf.h"
#include "base/mem.h"

/* Bounds the answer to a request that is wrong throughout. */
enum {
    FAULTS_MAX = 100
};

static bool is_listed(const struct faults *faults, const char *field, const char *message)
{
    for (size_t i = 0; i < faults->count; i++)
        if (!strcmp(faults->items[i].field, field) && !strcmp(faults->items[i].message, message))
            return true;
    return false;
}

bool faults_vadd(struct faults *faults, const char *field, const char *code, const char *format,
                 va_list arguments)
{
    if (!faults || faults->count == FAULTS_MAX)
        return false;
    struct buf message = {0};
    buf_vprintf(&message, format, arguments);
    if (is_listed(faults, field, buf_text(&message))) {
        buf_free(&message);
        return false;
    }
    faults->items = mem_grow(faults->items, faults->count, sizeof *faults->items);
    faults->items[faults->count++] =
        (struct fault){mem_copy_string(field), code, buf_take(&message)};
    return false;
}

bool faults_add(struct faults *faults, const char *field, const char *code, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    faults_vadd(faults, field, code, format, arguments);
    va_end(arguments);
    return false;
}

bool faults_add_at(struct faults *faults, const char *file, int line, const char *format, ...)
{
    struct buf place = {0};
    buf_add_text(&place, file);
    if (line)
        buf_printf(&place, ":%d", line);
    va_list arguments;
    va_start(arguments, format);
    faults_vadd(faults, place.data, "bad_file", format, arguments);
    va_end(arguments);
    buf_free(&place);
    return false;
}

bool faults_name(const struct faults *faults, const char *field)
{
    for (size_t i = 0; i < faults->count; i++)
        if (!strcmp(faults->items[i].field, field))
            return true;
    return false;
}

void faults_free(struct faults *faults)
{
    for (size_t i = 0; i < faults->count; i++) {
        free(faults->items[i].field);
        free(faults->items[i].message);
    }
    free(faults->items);
    *faults = (struct faults){0};
}
