#include "address.h"

#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

bool address_from_endpoint(struct endpoint endpoint, union address *address)
{
    const struct addrinfo hints = { .ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
                                    .ai_socktype = SOCK_DGRAM };
    struct addrinfo *found;
    char port[8];

    snprintf(port, sizeof port, "%u", endpoint.port);
    *address = (union address){ .v6 = { 0 } };
    if (getaddrinfo(endpoint.host, port, &hints, &found) != 0)
        return false;
    memcpy(address, found->ai_addr, MIN(found->ai_addrlen, sizeof *address));
    freeaddrinfo(found);
    return true;
}

socklen_t address_length(const union address *address)
{
    return address->any.sa_family == AF_INET6 ? sizeof address->v6 : sizeof address->v4;
}

uint16_t address_port(const union address *address)
{
    return ntohs(address->any.sa_family == AF_INET6 ? address->v6.sin6_port : address->v4.sin_port);
}

bool address_same_host(const union address *a, const union address *b)
{
    if (a->any.sa_family != b->any.sa_family)
        return false;
    if (a->any.sa_family == AF_INET6)
        return IN6_ARE_ADDR_EQUAL(&a->v6.sin6_addr, &b->v6.sin6_addr);
    return a->v4.sin_addr.s_addr == b->v4.sin_addr.s_addr;
}

bool address_is_local(const union address *address)
{
    int fd = socket(address->any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC, 0);

    if (fd < 0)
        return errno != EAFNOSUPPORT;

    bool is_local = bind(fd, &address->any, address_length(address)) == 0 || errno != EADDRNOTAVAIL;

    close(fd);
    return is_local;
}

struct address_text address_host(const union address *address)
{
    struct address_text out = { "" };

    if (address->any.sa_family != AF_INET6)
        inet_ntop(AF_INET, &address->v4.sin_addr, out.text, sizeof out.text);
    else if (IN6_IS_ADDR_V4MAPPED(&address->v6.sin6_addr))
        inet_ntop(AF_INET, &address->v6.sin6_addr.s6_addr[12], out.text, sizeof out.text);
    else
        inet_ntop(AF_INET6, &address->v6.sin6_addr, out.text, sizeof out.text);
    return out;
}

struct address_text address_format(const union address *address)
{
    struct address_text host = address_host(address);
    struct address_text out;
    bool brackets = strchr(host.text, ':');

    snprintf(out.text, sizeof out.text, "%s%.45s%s:%u", brackets ? "[" : "", host.text,
             brackets ? "]" : "", address_port(address));
    return out;
}
