/* Sends the labels that wait for one printer to a standby: all of them, in order, or none. */
#ifndef STORE_OPS_MOVE_H
#define STORE_OPS_MOVE_H

#include "store/ops/actions.h"

struct move {
    struct queue_action *action; /* names the printer that they leave */
    struct site *site;
    const struct printer_config *to; /* of that site */
    int moved;
};

/* A task on a struct move. */
void move_labels(struct db *db, void *data);

#endif
