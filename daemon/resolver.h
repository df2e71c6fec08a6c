/* resolver.h: looks up host names without blocking, in /etc/hosts and then by DNS. */
#ifndef RESOLVER_H
#define RESOLVER_H
#include "address.h"

struct event_base;
struct resolver;
struct lookup;

/* Gives an address, or NULL and the reason. */
typedef void lookup_done(void *context, const union address *address, const char *error);

/* With no name server (a NULL host), uses those of /etc/resolv.conf. */
struct resolver *resolver_new(struct event_base *base, struct endpoint name_server);

/* Every look-up must have ended or been cancelled. */
void resolver_free(struct resolver *resolver);

/* `done` is called from the loop, never from here. If the name has several addresses, it gets the
 * one at position `choice`, counted round and with IPv4 first. */
struct lookup *resolver_start(struct resolver *resolver, struct endpoint endpoint, unsigned choice,
                              lookup_done *done, void *context);
void resolver_cancel(struct lookup *lookup);

#endif
