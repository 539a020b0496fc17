/* Draws pictures on a thread of their own, since one takes many milliseconds. */
#ifndef API_PAINTER_H
#define API_PAINTER_H

#include "api/call.h"

/* Its owner calls painter_free(). */
struct painting {
    const struct call *call; /* its site must have a font */
    struct buf zpl;
    int dpi;
    int rotation;
    void (*done)(void *context); /* on the HTTP thread */
    void *context;
    /* The result. */
    struct buf png;
    struct buf skipped;
    struct message message;
};

/* The painting belongs to the painter until done is called. */
void painter_start(struct painting *painting);
void painter_free(struct painting *painting);

#endif
