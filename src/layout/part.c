#include "layout/part.h"

#include <stdlib.h>

#include "base/mem.h"

struct piece *node_add_piece(struct node *node)
{
    node->pieces = mem_grow(node->pieces, node->piece_count, sizeof *node->pieces);
    return &node->pieces[node->piece_count++];
}

void node_free(struct node *node)
{
    for (size_t i = 0; i < node->piece_count; i++)
        free(node->pieces[i].literal);
    free(node->pieces);
    node->pieces = NULL;
    node->piece_count = 0;
}
