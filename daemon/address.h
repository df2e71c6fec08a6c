/* address.h: socket addresses of either family. */
#ifndef ADDRESS_H
#define ADDRESS_H
#include <netinet/in.h>
#include <stdbool.h>

#include "text/endpoint.h"

/* A zeroed one has the family AF_UNSPEC, and stands for none. */
union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

struct address_text {
    char text[INET6_ADDRSTRLEN + 8];
};

/* False if the host is a name. Never asks a name server. */
bool address_from_endpoint(struct endpoint endpoint, union address *address);

socklen_t address_length(const union address *address);
uint16_t address_port(const union address *address);
bool address_same_host(const union address *a, const union address *b);
struct address_text address_host(const union address *address);
struct address_text address_format(const union address *address); /* with the port */

#endif
