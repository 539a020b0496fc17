/* How threads talk: each owns a mailbox, and the others post letters to it. Whatever a letter
 * points to belongs to the receiver from then on, so the state behind it needs no lock. */
#ifndef BASE_MAILBOX_H
#define BASE_MAILBOX_H

#include <pthread.h>

/* Embedded in the sender's own struct, so posting never allocates. */
struct letter {
    struct letter *next;
    void (*open)(void *context); /* runs on the receiving thread; may free or repost the letter */
    void *context;
};

struct mailbox {
    pthread_mutex_t lock;
    struct letter *first;
    struct letter *last;
    int fd; /* readable while there may be letters */
};

void mailbox_init(struct mailbox *mailbox);
void mailbox_destroy(struct mailbox *mailbox);

void mailbox_post(struct mailbox *mailbox, struct letter *letter);

/* Posts a list linked by next, waking the receiver once. */
void mailbox_post_all(struct mailbox *mailbox, struct letter *first, struct letter *last);

/* Makes fd readable without a letter. */
void mailbox_ring(struct mailbox *mailbox);

/* Waits for fd to be readable, at most that long; -1 is for ever. */
void mailbox_wait(struct mailbox *mailbox, int timeout_ms);

/* Removes all letters and returns them, oldest first. */
struct letter *mailbox_take(struct mailbox *mailbox);

/* Takes all letters and opens them. */
void mailbox_open_all(struct mailbox *mailbox);

#endif
