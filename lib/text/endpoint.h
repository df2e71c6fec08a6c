/* endpoint.h: "host", "host:port", "[2001:db8::1]:port", or an IPv6 address alone. */
#ifndef ENDPOINT_H
#define ENDPOINT_H
#include <stdbool.h>
#include <stdint.h>

#include "base/arena.h"

#define ENDPOINT_HINT                                                                              \
    "write a host name, an IPv4 address or an [IPv6] address, with :PORT if needed"

struct endpoint {
    const char *host;
    uint16_t port;
};

/* Drops a prefix length, as in "192.0.2.1/24", which is how address managers export hosts. */
bool endpoint_parse(const char *text, uint16_t default_port, struct arena *arena,
                    struct endpoint *endpoint);

/* True for "localhost", 127.0.0.0/8 and ::1. */
bool endpoint_is_loopback(const char *host);

#endif
