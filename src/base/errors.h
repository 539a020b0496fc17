/* A list of errors or warnings, each naming its field. A zeroed struct is an empty list; its
 * owner calls errors_free(). */
#ifndef BASE_ERRORS_H
#define BASE_ERRORS_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

struct error {
    char *field;      /* a request's field, or FILE:LINE */
    const char *code; /* a string literal; stable, because clients branch on it */
    char *message;    /* for people: the value, the rule and the way out */
    int row;          /* of a batch, from 1; else 0 */
};

struct errors {
    struct error *items;
    size_t count;
    size_t repeats; /* errors left out because they were listed already */
    size_t size;    /* of all fields and messages */
};

/* With errors NULL nothing is recorded, for callers that only want the verdict. A very long field
 * or message is cut. */
void errors_add(struct errors *errors, const char *field, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void errors_vadd(struct errors *errors, const char *field, const char *code, const char *format,
                 va_list arguments) __attribute__((format(printf, 4, 0)));

/* The same for a place in a file. Line 0 stands for the whole file. */
void errors_add_at(struct errors *errors, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Add an error and give false, so that a check reads `return is_good || errors_refuse(...)`. */
#define errors_refuse(...) (errors_add(__VA_ARGS__), errors_verdict())
#define errors_refuse_at(...) (errors_add_at(__VA_ARGS__), errors_verdict())

/* A call, unlike a bare false, may go unused without a warning. */
static inline bool errors_verdict(void)
{
    return false;
}

/* False if a further error would be dropped, so that its message is not worth working out. A list
 * without room is never empty. */
bool errors_have_room(const struct errors *errors);

/* The place that the next error will have. */
static inline size_t errors_end(const struct errors *errors)
{
    return errors ? errors->count : 0;
}

/* Adds to the message of the error in that place, if there is one. */
void errors_extend(struct errors *errors, size_t place, const char *more);

/* Drops the errors from that place on. */
void errors_truncate(struct errors *errors, size_t place);

/* Keeps only the first, and gives the memory of the others back. */
void errors_shorten(struct errors *errors);

void errors_copy(struct errors *to, const struct errors *from);

/* Moves all errors of a batch's row to the end of a list, however long that is. */
void errors_move_row(struct errors *to, struct errors *from, int row);

/* Whether an error names this field. */
bool errors_mention(const struct errors *errors, const char *field);

void errors_free(struct errors *errors);

#endif
