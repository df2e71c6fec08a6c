/* notifier.h: empties the outboxes: each at its own pace, in order, and until it succeeds. */
#ifndef NOTIFIER_H
#define NOTIFIER_H
#include "alarm/alarms.h"

struct event_base;
struct notifier;
struct store;

struct destination_health {
    const struct destination *config;
    const char *error; /* why the last attempt failed, or NULL */
    bool confirms;     /* it is known when a message arrives */
    int64_t waiting, delivered, failures;
    int64_t last_delivered; /* UTC */
};

struct notifier *notifier_new(struct event_base *base, struct alarms *alarms, struct store *store);

/* A message leaves only once the store has had its chance to keep it. Call this whenever the
 * outboxes may have grown. The store must be closed before the notifier is freed. */
void notifier_wake(struct notifier *notifier);

/* Follows the fleet's config, and has the outboxes do so. The one before it must last until this
 * returns. */
void notifier_configure(struct notifier *notifier);
void notifier_free(struct notifier *notifier);

/* Sends each destination a test, ahead of its backlog, and calls back when all have been tried.
 * Returns false if a test is already running, or there are no destinations. */
bool notifier_test(struct notifier *notifier, void (*done)(void *context), void *context);

/* False past the last destination. */
bool notifier_health(const struct notifier *notifier, size_t at, struct destination_health *health);

#endif
