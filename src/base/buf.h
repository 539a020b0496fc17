/* A growable string buffer. A zeroed struct is empty; release it with buf_free(). */
#ifndef BASE_BUF_H
#define BASE_BUF_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

struct buf {
    char *data; /* NUL-terminated; NULL until something is added */
    size_t length;
    size_t capacity;
};

/* Makes room to append `more` bytes and a NUL. */
void buf_reserve(struct buf *buf, size_t more);

/* Lengthens the string by `count` bytes, and returns a pointer to them for the caller to fill. */
static inline char *buf_extend(struct buf *buf, size_t count)
{
    if (!buf->data || buf->length + count >= buf->capacity)
        buf_reserve(buf, count);
    char *start = buf->data + buf->length;
    buf->length += count;
    start[count] = '\0';
    return start;
}

static inline void buf_add(struct buf *buf, const char *bytes, size_t count)
{
    memcpy(buf_extend(buf, count), bytes, count);
}

static inline void buf_add_text(struct buf *buf, const char *text)
{
    buf_add(buf, text, strlen(text));
}

static inline void buf_add_char(struct buf *buf, char c)
{
    *buf_extend(buf, 1) = c;
}

void buf_add_number(struct buf *buf, int64_t number);

/* Appends the marker and the byte as two upper-case hex digits, as in %2F and _5E. */
void buf_add_escape(struct buf *buf, char marker, unsigned char byte);

/* Appends an item to a list such as "a, b": after the separator, unless the buffer is empty. */
void buf_add_item(struct buf *buf, const char *separator, const char *item);

void buf_printf(struct buf *buf, const char *format, ...) __attribute__((format(printf, 2, 3)));
void buf_vprintf(struct buf *buf, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

/* Returns the buffer's string, never NULL. It is valid until the buffer changes. */
const char *buf_text(const struct buf *buf);

/* Hands the string to the caller, who frees it, and leaves the buffer empty. */
char *buf_take(struct buf *buf);

void buf_truncate(struct buf *buf, size_t length);

/* Removes the first `count` bytes, which must be at most the buffer's length. */
void buf_drop(struct buf *buf, size_t count);

void buf_free(struct buf *buf);

#endif
