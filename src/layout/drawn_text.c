#include "layout/drawn_text.h"

#include <pthread.h>

#include "base/mem.h"
#include "layout/typeset.h"
#include "shaping/wrap.h"

enum {
    KNOWN_MAX = 32,
    KNOWN_BYTES_MAX = 64 << 10,
};

/* A line prints the same texts all day. */
struct known {
    struct buf key;
    struct typeset result;
    bool has_zpl;
    struct buf zpl;
    uint64_t last_turn;
};

/* Threads take turns in the order of their coming. With a bare mutex, one that tries a whole
 * catalogue could keep the lines waiting. */
static struct {
    pthread_mutex_t mutex;
    pthread_cond_t moved;
    uint64_t given;
    uint64_t served;
} turns = {PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, 0, 0};

static struct known known[KNOWN_MAX];

static uint64_t take_turn(void)
{
    pthread_mutex_lock(&turns.mutex);
    uint64_t mine = turns.given++;
    while (turns.served != mine)
        pthread_cond_wait(&turns.moved, &turns.mutex);
    pthread_mutex_unlock(&turns.mutex);
    return mine;
}

static void end_turn(void)
{
    pthread_mutex_lock(&turns.mutex);
    turns.served++;
    pthread_cond_broadcast(&turns.moved);
    pthread_mutex_unlock(&turns.mutex);
}

static void clear(struct known *entry)
{
    buf_free(&entry->key);
    buf_free(&entry->zpl);
    *entry = (struct known){0};
}

/* Its own place, or else the one that has gone unused for longest, cleared. */
static struct known *find_place(const char *key)
{
    struct known *oldest = known;
    for (struct known *entry = known; entry < known + KNOWN_MAX; entry++) {
        if (!strcmp(buf_text(&entry->key), key))
            return entry;
        oldest = entry->last_turn < oldest->last_turn ? entry : oldest;
    }
    clear(oldest);
    return oldest;
}

struct typeset drawn_text_write(const struct textbox *box, const char *text, struct buf *out)
{
    struct buf key = {0};
    struct rect area = box->frame.box;
    buf_printf(&key, "%d %d %d %d %d %d %d %d %d %d %d %d %d %s", area.x, area.y, area.width,
               area.height, box->frame.rotation, box->size, box->min, box->lines, box->align,
               box->reverse, box->from_top, box->line_gap, box->percent_wide, text);
    uint64_t turn = take_turn();
    struct known *entry = find_place(key.data);
    if (!entry->key.length || (out && !entry->has_zpl)) {
        entry->result = typeset_text(box, text, out ? &entry->zpl : NULL);
        entry->has_zpl = out != NULL;
        buf_free(&entry->key);
        buf_add_text(&entry->key, key.data);
    }
    entry->last_turn = turn + 1;
    struct typeset result = entry->result;
    if (out)
        buf_add(out, buf_text(&entry->zpl), entry->zpl.length);
    if (entry->zpl.length > KNOWN_BYTES_MAX)
        clear(entry);
    end_turn();
    buf_free(&key);
    return result;
}

static void replace_fonts(struct typeface_list *list)
{
    take_turn();
    for (size_t i = 0; i < COUNT(known); i++)
        clear(&known[i]);
    typeface_replace_list(list);
    end_turn();
}

void drawn_text_reload_fonts(void)
{
    replace_fonts(typeface_list_again());
}

void drawn_text_forget(void)
{
    replace_fonts(NULL);
    wrap_forget();
}
