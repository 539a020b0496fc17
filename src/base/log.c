#include "base/log.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/clock.h"

enum {
    BUSY_SIZE = 512,
    BUSY_PAUSE_MS = 10,
    BACKLOG_MAX = 1 << 20,
    DRAIN_MS = 2000
};

static bool to_journald;

static struct {
    pthread_mutex_t lock;
    pthread_cond_t has_lines;
    bool has_thread;
    bool is_writing;
    struct buf lines;
    size_t dropped;
} backlog = {.lock = PTHREAD_MUTEX_INITIALIZER, .has_lines = PTHREAD_COND_INITIALIZER};

void log_init(void)
{
    /* JOURNAL_STREAM is inherited, so check that it describes our own stderr (systemd.exec(5)). */
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status))
        return;
    char ours[48];
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    to_journald = !strcmp(stream, ours);
}

static void add_prefix(struct buf *lines, enum log_level level)
{
    if (to_journald) {
        buf_printf(lines, "<%d>", (int)level);
        return;
    }
    char now[CLOCK_TEXT_SIZE];
    clock_format(clock_wall_ms(), now);
    buf_printf(lines, "%s ", now);
    if (level != LOG_LEVEL_INFO)
        buf_add_text(lines, level == LOG_LEVEL_ERROR ? "error: " : "warning: ");
}

void log_queue(struct buf *lines, enum log_level level, const char *line)
{
    add_prefix(lines, level);
    for (; *line; line++) {
        if ((unsigned char)*line < ' ' || *line == 0x7F)
            buf_printf(lines, "\\x%02X", (unsigned char)*line);
        else
            buf_add_char(lines, *line);
    }
    buf_add_char(lines, '\n');
}

/* Writes the lines to stderr, and empties the buffer. */
static void write_out(struct buf *lines)
{
    size_t done = 0;
    while (done < lines->length) {
        ssize_t written = write(STDERR_FILENO, lines->data + done, lines->length - done);
        if (written < 0 && errno == EAGAIN)
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        else if (written < 0 && errno != EINTR)
            break; /* drop the lines: the disk is full, or the pipe's reader has exited */
        done += written < 0 ? 0 : (size_t)written;
    }
    buf_free(lines);
}

/* Waits until the backlog has lines, then removes and returns them. */
static struct buf take_backlog(void)
{
    pthread_mutex_lock(&backlog.lock);
    backlog.is_writing = false;
    while (!backlog.lines.length)
        pthread_cond_wait(&backlog.has_lines, &backlog.lock);
    struct buf lines = backlog.lines;
    if (backlog.dropped) {
        char note[80];
        snprintf(note, sizeof note,
                 "%zu lines are missing here, since the log was not read in time", backlog.dropped);
        log_queue(&lines, LOG_LEVEL_WARNING, note);
    }
    backlog.lines = (struct buf){0};
    backlog.dropped = 0;
    backlog.is_writing = true;
    pthread_mutex_unlock(&backlog.lock);
    return lines;
}

static void *write_backlog(void *unused)
{
    (void)unused;
    for (;;) {
        struct buf lines = take_backlog();
        bool is_busy = lines.length > BUSY_SIZE;
        write_out(&lines);
        /* Under load, let lines accumulate: waking for every few costs more than writing them. */
        if (is_busy)
            usleep(BUSY_PAUSE_MS * 1000);
    }
    return NULL;
}

void log_start_thread(void)
{
    pthread_t thread;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, 256 << 10);
    backlog.has_thread = !pthread_create(&thread, &attributes, write_backlog, NULL);
    if (backlog.has_thread)
        pthread_setname_np(thread, "log");
    pthread_attr_destroy(&attributes);
}

static bool has_backlog(void)
{
    pthread_mutex_lock(&backlog.lock);
    bool is_busy = backlog.is_writing || backlog.lines.length;
    pthread_mutex_unlock(&backlog.lock);
    return is_busy;
}

void log_drain(void)
{
    int64_t deadline = clock_steady_ms() + DRAIN_MS;
    while (has_backlog() && clock_steady_ms() < deadline)
        usleep(1000);
}

void log_flush(struct buf *lines)
{
    if (!backlog.has_thread) {
        write_out(lines);
        return;
    }
    pthread_mutex_lock(&backlog.lock);
    if (backlog.lines.length < BACKLOG_MAX)
        buf_add(&backlog.lines, buf_text(lines), lines->length);
    else
        for (size_t i = 0; i < lines->length; i++)
            backlog.dropped += lines->data[i] == '\n';
    pthread_mutex_unlock(&backlog.lock);
    pthread_cond_signal(&backlog.has_lines);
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

void log_errors(const struct errors *errors)
{
    for (size_t i = 0; i < errors->count; i++)
        log_line(LOG_LEVEL_ERROR, "%s: %s", errors->items[i].field, errors->items[i].message);
}

void log_add_pair(struct buf *line, const char *name, const char *value)
{
    if (!value || !*value)
        return;
    buf_printf(line, " %s=", name);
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
