#include "base/log.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"

static bool to_journal;

void log_init(void)
{
    /* systemd.exec(5): the variable is inherited, so it must be compared with stderr. */
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status))
        return;
    char ours[48];
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    to_journal = !strcmp(stream, ours);
}

static void add_prefix(struct buf *lines, enum log_level level)
{
    if (to_journal) {
        buf_printf(lines, "<%d>", (int)level);
        return;
    }
    /* A busy daemon logs many lines in one millisecond. */
    static _Thread_local int64_t formatted_ms;
    static _Thread_local char formatted[CLOCK_TEXT_SIZE];
    int64_t now = clock_wall_ms();
    if (now != formatted_ms)
        clock_format(now, formatted);
    formatted_ms = now;
    buf_add_text(lines, formatted);
    buf_add_char(lines, ' ');
    if (level != LOG_LEVEL_INFO)
        buf_add_text(lines, level == LOG_LEVEL_ERROR ? "error: " : "warning: ");
}

void log_queue(struct buf *lines, enum log_level level, const char *line)
{
    add_prefix(lines, level);
    for (; *line; line++) {
        if ((unsigned char)*line < ' ' || *line == 0x7F) {
            buf_add_char(lines, '\\');
            buf_add_escape(lines, 'x', (unsigned char)*line);
        } else {
            buf_add_char(lines, *line);
        }
    }
    buf_add_char(lines, '\n');
}

void log_flush(struct buf *lines)
{
    size_t done = 0;
    while (done < lines->length) {
        ssize_t written = write(STDERR_FILENO, lines->data + done, lines->length - done);
        if (written < 0 && errno != EINTR)
            break; /* A full or closed log must not stop the line. */
        done += written < 0 ? 0 : (size_t)written;
    }
    buf_free(lines);
}

void log_line(enum log_level level, const char *format, ...)
{
    struct buf line = {0};
    va_list arguments;
    va_start(arguments, format);
    buf_vprintf(&line, format, arguments);
    va_end(arguments);
    struct buf lines = {0};
    log_queue(&lines, level, buf_text(&line));
    log_flush(&lines);
    buf_free(&line);
}

void log_faults(const struct faults *faults)
{
    for (size_t i = 0; i < faults->count; i++)
        log_line(LOG_LEVEL_ERROR, "%s: %s", faults->items[i].field, faults->items[i].message);
}

void log_add_pair(struct buf *line, const char *name, const char *value)
{
    if (!value || !*value)
        return;
    buf_add_char(line, ' ');
    buf_add_text(line, name);
    buf_add_char(line, '=');
    if (!strpbrk(value, " \"\\=")) {
        buf_add_text(line, value);
        return;
    }
    buf_add_char(line, '"');
    for (; *value; value++) {
        if (*value == '"' || *value == '\\')
            buf_add_char(line, '\\');
        buf_add_char(line, *value);
    }
    buf_add_char(line, '"');
}
