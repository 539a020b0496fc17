#include "store/record/clock_steps.h"

#include <stdlib.h>
#include <sys/param.h>

#include "base/clock.h"
#include "store/record/journal.h"

enum {
    STEP_MIN_MS = 500, /* a smaller jump of the clock may be just a delay between two readings */
    SAVE_MS = 10 * 60 * 1000,
    STOP_MAX_MS = 4 * CLOCK_DAY_MS, /* a longer downtime is treated as a jump of the clock */
};

struct clock_reading {
    int64_t wall;   /* ms since 1970; 0 in a new store */
    int64_t uptime; /* ms since the machine booted; 0 if unknown */
};

static struct clock_reading load(struct db *db)
{
    struct clock_reading last = {0};
    sqlite3_stmt *row = db_query(db, "SELECT wall, uptime, steps FROM clock");
    while (db_row(db, row)) {
        last.wall = sqlite3_column_int64(row, 0);
        last.uptime = sqlite3_column_int64(row, 1);
        db->clock_steps = sqlite3_column_int64(row, 2);
    }
    return last;
}

static void save(struct db *db, int64_t uptime, int64_t step)
{
    db->clock_steps += step;
    db_run(db, "UPDATE clock SET wall = ?, uptime = ?, steps = ?", db->now, uptime,
           db->clock_steps);
}

static void append_event(struct db *db, const char *cause, int64_t ms)
{
    int seconds = (int)MIN((llabs(ms) + 500) / 1000, INT32_MAX);
    journal_append(db, NULL, "", "",
                   (struct event){.kind = EVENT_CLOCK, .count = seconds, .cause = cause});
}

/* Shifts labels' deadlines when the clock jumps by `step` ms. A forward jump extends only those of
 * jobs accepted since the start, as the clock may be catching up with the machine's downtime. */
static void follow_step(struct db *db, int64_t step)
{
    labels_shift_deadlines(db, step > 0 ? db->id_at_start : 0, step);
    append_event(db, step < 0 ? "set_back" : "set_ahead", step);
}

void clock_steps_check(struct db *db)
{
    int64_t uptime = clock_uptime_ms();
    struct clock_reading last = load(db);
    int64_t step = (db->now - last.wall) - (uptime - last.uptime);
    if (llabs(step) >= STEP_MIN_MS) {
        save(db, uptime, step);
        follow_step(db, step);
    } else if (uptime - last.uptime >= SAVE_MS) {
        save(db, uptime, 0);
    }
}

/* At start, makes deadlines earlier if the clock has gone back, or labels would print too late. A
 * clock that has gone ahead only makes them expire early, which is safe. */
static void resume_deadlines(struct db *db, struct clock_reading last, int64_t uptime)
{
    bool has_rebooted = uptime < last.uptime;
    int64_t least = has_rebooted ? uptime : last.uptime ? uptime - last.uptime : 0;
    int64_t step = db->now - last.wall - least;
    if (step > -STEP_MIN_MS)
        return;
    follow_step(db, step);
    /* After a reboot with a wrong clock the downtime is unknown, so every deadline expires. */
    if (has_rebooted)
        labels_shift_deadlines(db, 0, -INT64_MAX);
}

void clock_steps_resume(struct db *db, int retain_days)
{
    int64_t uptime = clock_uptime_ms();
    struct clock_reading last = load(db);
    int64_t gap = last.wall ? db->now - last.wall : 0;
    int64_t longest =
        retain_days ? MIN(STOP_MAX_MS, (int64_t)retain_days * CLOCK_DAY_MS / 10) : STOP_MAX_MS;
    save(db, uptime, gap < 0 || gap > longest ? gap : 0);
    if (gap > longest)
        append_event(db, "long_stop", gap);
    if (last.wall)
        resume_deadlines(db, last, uptime);
}
