/* traps.h: listens for traps and informs, and acts on those that come from the poller's agents. */
#ifndef TRAPS_H
#define TRAPS_H
#include "text/diag.h"

struct poller;
struct target;
struct traps;

struct traps *traps_open(struct poller *poller, struct diag *err);
void traps_close(struct traps *traps);

/* Acts on the traps that came before the target was first read. */
void traps_release(struct traps *traps, struct target *target);

/* Call when the poller's targets have changed. */
void traps_forget_senders(struct traps *traps);

#endif
