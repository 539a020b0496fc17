/* The floor for the benchmark: libmicrohttpd on one epoll thread, answering a fixed 1.5 KB. */
#include <microhttpd.h>
#include <stdio.h>
#include <unistd.h>

#include "base/address.h"

static enum MHD_Result answer(void *response, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **state)
{
    (void)path;
    (void)method;
    (void)version;
    (void)data;
    if (*state && !*size)
        return MHD_queue_response(connection, MHD_HTTP_OK, response);
    *state = connection;
    *size = 0;
    return MHD_YES;
}

int main(void)
{
    static char body[1536];
    struct address address = {"127.0.0.1", "0"};
    const char *cause;
    int fd = address_listen(&address, &cause);
    struct MHD_Response *response =
        MHD_create_response_from_buffer(sizeof body, body, MHD_RESPMEM_PERSISTENT);
    if (fd < 0 || !MHD_start_daemon(MHD_USE_EPOLL_INTERNAL_THREAD, 0, NULL, NULL, answer, response,
                                    MHD_OPTION_LISTEN_SOCKET, fd, MHD_OPTION_END))
        return 1;
    puts(address.port);
    fflush(stdout);
    return pause();
}
