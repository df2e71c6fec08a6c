/* scrub.h: looks for damaged pages in the background. For the loop's thread.
 *
 * A routine check is repeated so seldom that it takes a thousandth of the time, but at least once a
 * day. When a read on any thread has met damage, a thorough check starts at once. */
#ifndef SCRUB_H
#define SCRUB_H
#include <stdint.h>

#include "store/fault.h"

struct event_base;
struct scrub;

/* `bytes` is the size of the database, which decides when the first check is due. */
struct scrub *scrub_new(struct event_base *base, int64_t bytes);

/* Cancels a check that is running. Accepts NULL. */
void scrub_free(struct scrub *scrub);

/* Call this whenever the database has been found in its place. It starts a check if one is due. */
void scrub_advance(struct scrub *scrub, const char *path);

/* Asks for a thorough check. */
void scrub_suspect(struct scrub *scrub);

/* The database was not in its place, so a check that is running says nothing about it. */
void scrub_discard(struct scrub *scrub);

/* Returns what the last check has found, or NULL if none has ended yet. */
const struct fault *scrub_result(const struct scrub *scrub);

#endif
