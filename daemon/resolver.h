/* resolver.h: looks up host names without blocking, in /etc/hosts and then by DNS. */
#ifndef RESOLVER_H
#define RESOLVER_H
#include "address.h"

struct event_base;
struct resolver;
struct lookup;

/* Receives the address, or NULL and an error message. The address is valid only during the call. */
typedef void lookup_done(void *context, const union address *address, const char *error);

/* Creates a resolver. If name_server.host is NULL, it uses the servers in /etc/resolv.conf. */
struct resolver *resolver_new(struct event_base *base, struct endpoint name_server);

/* Frees the resolver, which may be NULL. Every look-up must have finished or been cancelled. */
void resolver_free(struct resolver *resolver);

/* Starts a look-up. The callback runs later from the event loop, never from within this call, and
 * the look-up is freed after it. If the name has several addresses, they are ordered with IPv4
 * first, and the callback gets the address at `choice` modulo their number. */
struct lookup *resolver_start(struct resolver *resolver, struct endpoint endpoint, unsigned choice,
                              lookup_done *done, void *context);

/* Cancels an unfinished look-up, so that its callback never runs. The look-up may be NULL. */
void resolver_cancel(struct lookup *lookup);

#endif
