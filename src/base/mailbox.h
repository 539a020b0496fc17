/* Message queues between threads. Each thread has a mailbox, to which the others post. What a
 * posted message points to belongs to the receiving thread, and so needs no lock. */
#ifndef BASE_MAILBOX_H
#define BASE_MAILBOX_H

#include <pthread.h>

/* A callback to run on another thread. The sender supplies the memory, so posting cannot fail. */
struct message {
    struct message *next;
    void (*handle)(void *context); /* runs on the receiver; may free or repost the message */
    void *context;
};

struct mailbox {
    pthread_mutex_t lock;
    struct message *first;
    struct message *last;
    int fd; /* an eventfd, which polls as readable when messages may be waiting */
};

void mailbox_init(struct mailbox *mailbox);

/* Safe as soon as the last message has been taken, even if its sender is still running. */
void mailbox_destroy(struct mailbox *mailbox);

void mailbox_post(struct mailbox *mailbox, struct message *message);

/* Wakes the receiver without a message. The caller must know that the mailbox still exists. */
void mailbox_wake(struct mailbox *mailbox);

/* Waits for a message or a wake-up, for at most timeout_ms; -1 means no limit. */
void mailbox_wait(struct mailbox *mailbox, int timeout_ms);

/* Removes all messages and returns them, oldest first. */
struct message *mailbox_take(struct mailbox *mailbox);

/* Removes all messages and calls the handler of each, oldest first. */
void mailbox_handle_all(struct mailbox *mailbox);

#endif
