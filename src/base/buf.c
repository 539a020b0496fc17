#include "base/buf.h"

#include <stdio.h>
#include <stdlib.h>

#include "base/mem.h"

void buf_reserve(struct buf *buf, size_t more)
{
    size_t needed = buf->length + more + 1;
    if (buf->data && needed <= buf->capacity)
        return;
    size_t doubled = buf->capacity ? 2 * buf->capacity : 120;
    buf->capacity = needed > doubled ? needed : doubled;
    buf->data = mem_resize(buf->data, buf->capacity);
    buf->data[buf->length] = '\0';
}

/* Avoids printf(), which would add 10% to the CPU instructions per job: ZPL is full of numbers. */
void buf_add_number(struct buf *buf, int64_t number)
{
    uint64_t rest = number < 0 ? -(uint64_t)number : (uint64_t)number;
    size_t count = 1;
    for (uint64_t limit = 10; rest >= limit; limit *= 10)
        count++;
    if (number < 0)
        buf_add_char(buf, '-');
    for (char *digits = buf_extend(buf, count); count--; rest /= 10)
        digits[count] = (char)('0' + rest % 10);
}

void buf_add_escape(struct buf *buf, char marker, unsigned char byte)
{
    buf_printf(buf, "%c%02X", marker, byte);
}

void buf_add_item(struct buf *buf, const char *separator, const char *item)
{
    if (buf->length)
        buf_add_text(buf, separator);
    buf_add_text(buf, item);
}

void buf_vprintf(struct buf *buf, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    buf_reserve(buf, 100);
    size_t room = buf->capacity - buf->length;
    int length = vsnprintf(buf->data + buf->length, room, format, arguments);
    if (length >= 0 && (size_t)length >= room)
        vsnprintf(buf_extend(buf, (size_t)length), (size_t)length + 1, format, again);
    else if (length > 0)
        buf->length += (size_t)length;
    va_end(again);
}

void buf_printf(struct buf *buf, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(buf, format, arguments);
    va_end(arguments);
}

const char *buf_text(const struct buf *buf)
{
    return buf->data ? buf->data : "";
}

char *buf_take(struct buf *buf)
{
    buf_reserve(buf, 0);
    char *text = buf->data;
    *buf = (struct buf){0};
    return text;
}

void buf_truncate(struct buf *buf, size_t length)
{
    if (length >= buf->length)
        return;
    buf->length = length;
    buf->data[length] = '\0';
}

void buf_drop(struct buf *buf, size_t count)
{
    if (!count)
        return;
    buf->length -= count;
    memmove(buf->data, buf->data + count, buf->length + 1);
}

void buf_free(struct buf *buf)
{
    free(buf->data);
    *buf = (struct buf){0};
}
