#include "store/studies.h"

#include <malloc.h>
#include <sys/resource.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/log.h"
#include "base/text.h"
#include "base/worker.h"
#include "store/db.h"

enum {
    NICENESS = 5,
    TRIM_AFTER_MS = 20,
    STEPS_BETWEEN_LOOKS = 20000,
};

/* How many may be at work that are this long or longer. So none waits for a longer one to end. */
static const int limits[STUDY_LENGTHS] = {STUDIES_THREADS, STUDIES_THREADS - 1, 3};

static int is_abandoned(void *context)
{
    return ((struct store_work *)context)->is_abandoned;
}

static void run(const char *path, struct store_work *work)
{
    struct db db = {0};
    int64_t start = clock_steady_ms();
    if (work->is_abandoned)
        db_fail(&db, "it is no longer wanted");
    else if (db_open(&db, path, SQLITE_OPEN_READONLY))
        sqlite3_progress_handler(db.handle, STEPS_BETWEEN_LOOKS, is_abandoned, work);
    db_script(&db, "PRAGMA temp_store = FILE; PRAGMA cache_size = -400;"
                   " PRAGMA temp.cache_size = -400; BEGIN");
    if (!db_failed(&db))
        work->run(&db, work->data);
    work->result = db_failed(&db) ? WORK_FAILED : WORK_DONE;
    if (db_failed(&db) && !work->is_abandoned)
        log_line(LOG_LEVEL_ERROR, "the store cannot be read: %s", db.error);
    TEXT_SET(work->error, db.error);
    db_close(&db);
    /* Else each arena that a study has used keeps its megabytes. */
    if (clock_steady_ms() - start > TRIM_AFTER_MS)
        malloc_trim(0);
    work->letter = (struct letter){NULL, work->done, work->context};
    mailbox_post(work->reply, &work->letter);
}

static bool may_start(const struct studies *studies, enum study_length length)
{
    int count = 0;
    for (int other = STUDY_FILE; other >= 0; other--) {
        count += studies->at_work[other];
        if (other <= (int)length && count >= limits[other])
            return false;
    }
    return true;
}

/* The first that may start, or NULL. */
static struct store_work *take(struct studies *studies)
{
    for (struct letter **place = &studies->waiting; *place; place = &(*place)->next) {
        struct store_work *work = (*place)->context;
        if (!may_start(studies, work->length))
            continue;
        *place = (*place)->next;
        return work;
    }
    return NULL;
}

static void *serve(void *context)
{
    struct studies *studies = context;
    id_t thread = (id_t)gettid();
    setpriority(PRIO_PROCESS, thread, getpriority(PRIO_PROCESS, thread) + NICENESS);
    pthread_mutex_lock(&studies->lock);
    for (struct store_work *work; (work = take(studies)) || !studies->stopping;) {
        if (!work) {
            pthread_cond_wait(&studies->news, &studies->lock);
            continue;
        }
        enum study_length length = work->length;
        studies->at_work[length]++;
        pthread_mutex_unlock(&studies->lock);
        run(studies->path, work);
        pthread_mutex_lock(&studies->lock);
        studies->at_work[length]--;
        pthread_cond_signal(&studies->news);
    }
    pthread_mutex_unlock(&studies->lock);
    return NULL;
}

void studies_start(struct studies *studies)
{
    pthread_mutex_init(&studies->lock, NULL);
    pthread_cond_init(&studies->news, NULL);
}

void studies_add(struct studies *studies, struct store_work *work)
{
    /* Only now, since each stack counts against a limit on memory. */
    if (studies->started < STUDIES_THREADS)
        studies->threads[studies->started++] =
            worker_start_unwatched("store-study", serve, studies);
    work->letter = (struct letter){.context = work};
    pthread_mutex_lock(&studies->lock);
    struct letter **place = &studies->waiting;
    while (*place)
        place = &(*place)->next;
    *place = &work->letter;
    pthread_cond_signal(&studies->news);
    pthread_mutex_unlock(&studies->lock);
}

void studies_stop(struct studies *studies)
{
    pthread_mutex_lock(&studies->lock);
    studies->stopping = true;
    pthread_cond_broadcast(&studies->news);
    pthread_mutex_unlock(&studies->lock);
    for (size_t i = 0; i < studies->started; i++)
        pthread_join(studies->threads[i], NULL);
    pthread_cond_destroy(&studies->news);
    pthread_mutex_destroy(&studies->lock);
}

bool studies_stop_reading(struct db *db)
{
    db_run(db, "ROLLBACK");
    return !db_failed(db);
}
