#include "printer/spoilage.h"

#include "printer/status.h"

enum {
    PRINT_MS = 10000 /* the time to print a long label at the slowest speed */
};

/* A full list drops its oldest label. That takes 32 in a row with no sign of printing. */
static void add(struct label_keys *list, struct label_key label)
{
    if (list->count == OUTCOME_LIST_MAX)
        memmove(list->items, list->items + 1, --list->count * sizeof label);
    list->items[list->count++] = label;
}

void spoilage_move(struct label_keys *from, struct label_keys *to)
{
    for (size_t i = 0; i < from->count; i++)
        add(to, from->items[i]);
    from->count = 0;
}

void spoilage_suspect(struct spoilage *spoilage, struct label_key label, int64_t now)
{
    add(&spoilage->suspects, label);
    spoilage->until = now + PRINT_MS;
}

void spoilage_clear(struct spoilage *spoilage)
{
    spoilage->suspects.count = 0;
}

/* Only a status clears the suspects, not time alone: a fault may begin while the link is down. */
void spoilage_observe(struct spoilage *spoilage, unsigned conditions, int64_t time)
{
    if (conditions & CONDITIONS_SPOILING)
        spoilage_move(&spoilage->suspects, &spoilage->spoiled);
    else if (time >= spoilage->until && !(conditions & CONDITIONS_NO_STATUS))
        spoilage_clear(spoilage);
}
