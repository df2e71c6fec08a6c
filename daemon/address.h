/* address.h: socket addresses for IPv4 and IPv6. */
#ifndef ADDRESS_H
#define ADDRESS_H
#include <netinet/in.h>
#include <stdbool.h>

#include "text/endpoint.h"

/* A zeroed address has the family AF_UNSPEC, and means "no address". */
union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

struct address_text {
    char text[INET6_ADDRSTRLEN + 8];
};

/* Converts a numeric endpoint. Returns false if the host is a name, and never queries DNS. */
bool address_from_endpoint(struct endpoint endpoint, union address *address);

/* Returns the length to pass to socket calls such as bind and sendto. */
socklen_t address_length(const union address *address);

/* Returns the port in host byte order. */
uint16_t address_port(const union address *address);

/* Compares the families and IP addresses, and ignores the ports. */
bool address_same_host(const union address *a, const union address *b);

/* Returns false if this machine has no such address to send from. */
bool address_is_local(const union address *address);

/* The cause and the remedy for a source address that is not local. */
#define ADDRESS_NOT_LOCAL                                                                          \
    "this machine has no such address; correct source_address, or add the address to an interface"

/* Formats the IP address alone. An IPv4-mapped IPv6 address is written as IPv4. */
struct address_text address_host(const union address *address);

/* Formats the address with its port, as "192.0.2.1:161" or "[2001:db8::1]:161". */
struct address_text address_format(const union address *address);

#endif
