/* A list of errors or warnings, each naming its field. A zeroed struct is an empty list; its
 * owner calls faults_free(). */
#ifndef BASE_FAULTS_H
#define BASE_FAULTS_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

struct fault {
    char *field;      /* a request's field, or FILE:LINE */
    const char *code; /* a string literal; stable, because clients branch on it */
    char *message;    /* for people: the value, the rule and the way out */
    int row;          /* of a batch, from 1; else 0 */
};

struct faults {
    struct fault *items;
    size_t count;
    size_t repeats; /* faults left out because they were listed already */
    size_t size;    /* of all fields and messages */
};

/* With faults NULL nothing is recorded, for callers that only want the verdict. A very long field
 * or message is cut. */
void faults_add(struct faults *faults, const char *field, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
void faults_vadd(struct faults *faults, const char *field, const char *code, const char *format,
                 va_list arguments) __attribute__((format(printf, 4, 0)));

/* The same for a place in a file. Line 0 stands for the whole file. */
void faults_add_at(struct faults *faults, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Add a fault and give false, so that a check reads `return is_good || faults_refuse(...)`. */
#define faults_refuse(...) (faults_add(__VA_ARGS__), faults_verdict())
#define faults_refuse_at(...) (faults_add_at(__VA_ARGS__), faults_verdict())

/* A call, unlike a bare false, may go unused without a warning. */
static inline bool faults_verdict(void)
{
    return false;
}

/* False if a further fault would be dropped, so that its message is not worth working out. A list
 * without room is never empty. */
bool faults_have_room(const struct faults *faults);

/* The place that the next fault will have. */
static inline size_t faults_end(const struct faults *faults)
{
    return faults ? faults->count : 0;
}

/* Adds to the message of the fault in that place, if there is one. */
void faults_extend(struct faults *faults, size_t place, const char *more);

/* Drops the faults from that place on. */
void faults_truncate(struct faults *faults, size_t place);

/* Keeps only the first, and gives the memory of the others back. */
void faults_shorten(struct faults *faults);

void faults_copy(struct faults *to, const struct faults *from);

/* Moves all faults of a batch's row to the end of a list, however long that is. */
void faults_move_row(struct faults *to, struct faults *from, int row);

/* Whether a fault names this field. */
bool faults_mention(const struct faults *faults, const char *field);

void faults_free(struct faults *faults);

#endif
