/* notifier.h: delivers the messages in the outboxes. Each destination gets its messages in order
 * and within its rate limit. A failed delivery is retried until it succeeds. */
#ifndef NOTIFIER_H
#define NOTIFIER_H
#include "alarm/alarms.h"

struct event_base;
struct notifier;
struct store;

struct destination_health {
    const struct destination *config;
    const char *error;      /* Why the last attempt failed, or NULL if it succeeded. */
    bool confirms;          /* The transport can tell that a message has arrived. */
    int64_t waiting;        /* How many messages are in the outbox. */
    int64_t delivered;      /* How many messages of the outbox have ever been delivered. */
    int64_t failures;       /* How many attempts have failed since the last start or reload. */
    int64_t last_delivered; /* In UTC, or NEVER. */
};

/* Creates a notifier. It has no destinations until notifier_configure is called. */
struct notifier *notifier_new(struct event_base *base, struct alarms *alarms, struct store *store);

/* Call this whenever the outboxes may have grown. A new message is sent only after the store has
 * tried to write it. */
void notifier_wake(struct notifier *notifier);

/* Applies the fleet's config to the notifier and to the outboxes. The previous config must stay
 * valid until this returns. */
void notifier_configure(struct notifier *notifier);

/* Close the store first, because it may still hold a callback into the notifier. */
void notifier_free(struct notifier *notifier);

/* Sends each destination a test message, ahead of its backlog, and calls `done` when all have been
 * tried. Returns false if a test is already running, or if there are no destinations. */
bool notifier_test(struct notifier *notifier, void (*done)(void *context), void *context);

/* Gets the health of the destination with this index. Returns false for an index past the end. */
bool notifier_health(const struct notifier *notifier, size_t index,
                     struct destination_health *health);

#endif
