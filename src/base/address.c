#include "base/address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <strings.h>
#include <unistd.h>

#include "base/text.h"

bool address_parse(const char *text, const char *default_port, struct address *address)
{
    bool bracketed = text[0] == '[';
    const char *host = text + bracketed;
    size_t length = strspn(host, bracketed ? TEXT_LOWER TEXT_UPPER TEXT_DIGITS ".:%"
                                           : TEXT_LOWER TEXT_UPPER TEXT_DIGITS ".-_");
    const char *rest = host + length;
    if (!length || (bracketed && *rest++ != ']') || (*rest && *rest != ':'))
        return false;
    const char *port = *rest ? rest + 1 : default_port;
    int64_t number;
    return port && text_to_integer(port, 0, 65535, &number) && TEXT_SET(address->port, port) &&
           text_copy(address->host, sizeof address->host, host, length);
}

bool address_of_socket(int fd, struct address *address)
{
    struct sockaddr_storage bound;
    socklen_t length = sizeof bound;
    return !getsockname(fd, (struct sockaddr *)&bound, &length) &&
           !getnameinfo((struct sockaddr *)&bound, length, address->host, sizeof address->host,
                        address->port, sizeof address->port, NI_NUMERICHOST | NI_NUMERICSERV);
}

int address_listen(struct address *address, const char **cause)
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *found;
    /* The name may give ::1 first, which clients that say 127.0.0.1 would not reach. */
    const char *host = strcasecmp(address->host, "localhost") ? address->host : "127.0.0.1";
    int error = getaddrinfo(host, address->port, &hints, &found);
    if (error) {
        *cause = gai_strerror(error);
        return -1;
    }
    int yes = 1;
    int fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0 || setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) ||
        bind(fd, found->ai_addr, found->ai_addrlen) || listen(fd, SOMAXCONN) ||
        !address_of_socket(fd, address)) {
        *cause = strerror(errno);
        if (fd >= 0)
            close(fd);
        fd = -1;
    }
    freeaddrinfo(found);
    return fd;
}

bool address_is_numeric(const struct address *address)
{
    struct in6_addr parsed;
    return inet_pton(AF_INET, address->host, &parsed) == 1 ||
           inet_pton(AF_INET6, address->host, &parsed) == 1;
}

bool address_is_loopback(const struct address *address)
{
    const char *host = address->host;
    if (!address_is_numeric(address))
        return !strcasecmp(host, "localhost");
    return !strcmp(host, "::1") || text_starts_with(host, "127.") ||
           text_starts_with(host, "::ffff:127.");
}
