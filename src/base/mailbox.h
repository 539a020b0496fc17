/* Message queues between threads: each owns a mailbox, and the others post messages to it. Whatever
 * a message points to belongs to the receiver from then on, so the state behind it needs no
 * lock. */
#ifndef BASE_MAILBOX_H
#define BASE_MAILBOX_H

#include <pthread.h>

/* A message is embedded in the sender's own struct, so posting never allocates. */
struct message {
    struct message *next;
    void (*handle)(void *context); /* runs on the receiving thread; may free or repost this */
    void *context;
};

struct mailbox {
    pthread_mutex_t lock;
    struct message *first;
    struct message *last;
    int fd; /* readable while there may be messages */
};

void mailbox_init(struct mailbox *mailbox);
void mailbox_destroy(struct mailbox *mailbox);

void mailbox_post(struct mailbox *mailbox, struct message *message);

/* Wakes the receiver without posting a message. */
void mailbox_wake(struct mailbox *mailbox);

/* Waits for a message or a wake-up, for at most timeout_ms; -1 means no limit. */
void mailbox_wait(struct mailbox *mailbox, int timeout_ms);

/* Removes all messages and returns them, oldest first. */
struct message *mailbox_take(struct mailbox *mailbox);

/* Removes all messages and calls the handler of each, oldest first. */
void mailbox_handle_all(struct mailbox *mailbox);

#endif
