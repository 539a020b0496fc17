#include "printer/late_faults.h"

#include "printer/status.h"

enum {
    PRINT_MS = 10000 /* the time to print a long label at the slowest speed */
};

/* Appends a label. A full list drops its oldest, which needs 32 labels with no sign of printing. */
static void add(struct label_keys *list, struct label_key label)
{
    if (list->count == OUTCOME_LIST_MAX)
        memmove(list->items, list->items + 1, --list->count * sizeof label);
    list->items[list->count++] = label;
}

void late_faults_move(struct label_keys *from, struct label_keys *to)
{
    for (size_t i = 0; i < from->count; i++)
        add(to, from->items[i]);
    from->count = 0;
}

void late_faults_suspect(struct late_faults *late_faults, struct label_key label, int64_t now)
{
    add(&late_faults->suspects, label);
    late_faults->until = now + PRINT_MS;
}

void late_faults_clear(struct late_faults *late_faults)
{
    late_faults->suspects.count = 0;
}

/* Only a status clears the suspects, not time alone: a fault may begin while the link is down. */
void late_faults_observe(struct late_faults *late_faults, unsigned conditions, int64_t time)
{
    if (conditions & CONDITIONS_SPOILING)
        late_faults_move(&late_faults->suspects, &late_faults->spoiled);
    else if (time >= late_faults->until && !(conditions & CONDITIONS_NO_STATUS))
        late_faults_clear(late_faults);
}
