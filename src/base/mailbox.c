#include "base/mailbox.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

void mailbox_init(struct mailbox *mailbox)
{
    *mailbox = (struct mailbox){.fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)};
    if (mailbox->fd < 0 || pthread_mutex_init(&mailbox->lock, NULL)) {
        perror("cannot make a mailbox");
        abort();
    }
}

void mailbox_destroy(struct mailbox *mailbox)
{
    close(mailbox->fd);
    pthread_mutex_destroy(&mailbox->lock);
}

void mailbox_wake(struct mailbox *mailbox)
{
    eventfd_write(mailbox->fd, 1);
}

void mailbox_post(struct mailbox *mailbox, struct message *message)
{
    message->next = NULL;
    pthread_mutex_lock(&mailbox->lock);
    if (mailbox->first) {
        mailbox->last->next = message;
    } else {
        mailbox->first = message;
        /* Wake under the lock: once that is free, the receiver may take the message and stop. */
        mailbox_wake(mailbox);
    }
    mailbox->last = message;
    pthread_mutex_unlock(&mailbox->lock);
}

void mailbox_wait(struct mailbox *mailbox, int timeout_ms)
{
    struct pollfd readable = {.fd = mailbox->fd, .events = POLLIN};
    poll(&readable, 1, timeout_ms);
}

struct message *mailbox_take(struct mailbox *mailbox)
{
    eventfd_t wakeups;
    eventfd_read(mailbox->fd, &wakeups);
    pthread_mutex_lock(&mailbox->lock);
    struct message *messages = mailbox->first;
    mailbox->first = NULL;
    pthread_mutex_unlock(&mailbox->lock);
    return messages;
}

void mailbox_handle_all(struct mailbox *mailbox)
{
    struct message *message = mailbox_take(mailbox);
    while (message) {
        struct message *next = message->next;
        message->handle(message->context);
        message = next;
    }
}
