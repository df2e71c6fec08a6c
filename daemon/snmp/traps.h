/* traps.h: listens for traps and informs, and acts on those that come from the poller's agents. */
#ifndef TRAPS_H
#define TRAPS_H
#include "text/diag.h"

struct poller;
struct target;
struct traps;

/* Starts to listen on the address in the poller's config. Returns NULL on an error. The other
 * functions accept NULL, and then do nothing. */
struct traps *traps_open(struct poller *poller, struct diag *err);
void traps_close(struct traps *traps);

/* Applies the traps that were held because they came before the target was first read. */
void traps_release(struct traps *traps, struct target *target);

/* Empties the cache of the agents' addresses. Call this when the poller's targets have changed. */
void traps_forget_senders(struct traps *traps);

#endif
