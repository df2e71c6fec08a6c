/* resync.h: brings a destination back in step with a database that has gone back in time.
 *
 * These functions correct what an outbox believes that its destination was told. The next
 * alarms_redistribute then sends whatever differs from the alarms as they stand. */
#ifndef RESYNC_H
#define RESYNC_H
#include "alarm/outbox.h"

/* An alarm that a destination takes for raised, or may take for raised. */
struct heard {
    int64_t alarm;
    const char *resource;
    enum alarm_type type;
    const char *agent; /* May be NULL. */
    enum severity severity;
    const char *cause;  /* TOLD_UNSURE if a message about the alarm may or may not have arrived. */
    const char *labels; /* As in struct told. */
};

/* Drops the messages that are waiting. The next message follows `sequence`. */
void resync_skip_to(struct outbox *outbox, int64_t sequence);

/* Nobody knows what the destination has heard since. Every alarm that it was told of, or that has a
 * message waiting, is sent again as it stands. Call this before resync_skip_to. */
void resync_doubt(const struct alarms *alarms, struct outbox *outbox);

/* If that alarm stands under the same id, it goes on. Otherwise the destination gets a clear with
 * this reason, and the result is true. */
bool resync_heard(struct alarms *alarms, struct outbox *outbox, const struct heard *heard,
                  const char *reason, int64_t now);

#endif
