#include "printer/doubt.h"

#include "printer/status.h"

enum {
    PRINT_MS = 10000 /* a long label, at the slowest speed */
};

/* A list fills only if that many labels in a row end with no sign of the printer's progress. */
static void add(struct label_list *list, struct label_key label)
{
    if (list->count == OUTCOME_LIST_MAX)
        memmove(list->items, list->items + 1, --list->count * sizeof label);
    list->items[list->count++] = label;
}

static void move(struct label_list *from, struct label_list *to)
{
    for (size_t i = 0; i < from->count; i++)
        add(to, from->items[i]);
    from->count = 0;
}

void doubt_begin(struct doubt *doubt, struct label_key label, int64_t now)
{
    add(&doubt->suspects, label);
    doubt->until = now + PRINT_MS;
}

void doubt_lift(struct doubt *doubt)
{
    doubt->suspects.count = 0;
}

/* Time alone lifts no doubt, since a fault may begin while the printer cannot be asked. */
void doubt_observe(struct doubt *doubt, unsigned conditions, int64_t time)
{
    if (conditions & CONDITIONS_SPOILING)
        move(&doubt->suspects, &doubt->spoiled);
    else if (time >= doubt->until && !(conditions & CONDITIONS_UNHEARD))
        doubt_lift(doubt);
}

void doubt_hand_over(struct doubt *doubt, struct label_list *list)
{
    move(&doubt->spoiled, list);
}
