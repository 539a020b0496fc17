/* Sends the labels that wait for one printer to a standby: all of them, in order, or none. */
#ifndef STORE_OPS_MOVE_H
#define STORE_OPS_MOVE_H

#include "store/db/work.h"
#include "store/ops/actions.h"

struct move {
    struct queue_action *action; /* names the printer that they leave */
    struct site *site;
    const struct printer_config *to; /* of that site */
    int moved;
};

DECLARE_TASK(move_labels, struct move);

#endif
