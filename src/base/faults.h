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
};

struct faults {
    struct fault *items;
    size_t count;
};

/* Always returns false, so that a check can end with `return faults_add(...)`.
 * With faults NULL nothing is recorded, for callers that only want the verdict. */
bool faults_add(struct faults *faults, const char *field, const char *code, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
bool faults_vadd(struct faults *faults, const char *field, const char *code, const char *format,
                 va_list arguments) __attribute__((format(printf, 4, 0)));

/* The same for a place in a file. Line 0 stands for the whole file. */
bool faults_add_at(struct faults *faults, const char *file, int line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Whether a fault names this field. */
bool faults_name(const struct faults *faults, const char *field);

void faults_free(struct faults *faults);

#endif
