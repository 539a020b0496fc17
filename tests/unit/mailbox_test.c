/* Mailboxes: what a sender may still touch once its message has been taken. */
#include <poll.h>

#include "base/mailbox.h"
#include "base/worker.h"
#include "unit.h"

enum {
    ROUNDS = 500
};

struct posting {
    struct mailbox mailbox;
    struct message message;
};

static void *post(void *context)
{
    struct posting *posting = context;
    mailbox_post(&posting->mailbox, &posting->message);
    return NULL;
}

static bool is_woken(const struct mailbox *mailbox)
{
    struct pollfd readable = {.fd = mailbox->fd, .events = POLLIN};
    return poll(&readable, 1, 0) == 1;
}

/* A stopping thread takes its last reply without waiting for the wake-up, and then its mailbox is
 * destroyed. The next mailbox gets the same descriptor, so a late wake-up would land there.
 * A plain build seldom hits that short gap; ThreadSanitizer also reports a near miss. */
START_TEST(a_mailbox_may_be_destroyed_once_its_last_message_is_taken)
{
    for (int round = 0; round < ROUNDS; round++) {
        struct posting posting;
        mailbox_init(&posting.mailbox);
        pthread_t sender = worker_start_unwatched("sender", post, &posting);
        while (!mailbox_take(&posting.mailbox))
            sched_yield();
        mailbox_destroy(&posting.mailbox);
        struct mailbox next;
        mailbox_init(&next);
        pthread_join(sender, NULL);
        ck_assert_msg(!is_woken(&next), "round %d: the sender wrote to a closed descriptor", round);
        mailbox_destroy(&next);
    }
}
END_TEST

void mailbox_tests(TCase *tests)
{
    tcase_add_test(tests, a_mailbox_may_be_destroyed_once_its_last_message_is_taken);
}
