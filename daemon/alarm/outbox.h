/* outbox.h: what each destination is still to be sent. It does no I/O.
 *
 * Each outbox remembers what it has been given of every alarm, and takes a message whenever that is
 * no longer true. So a shelf, a filter or a new destination can delay news, but never lose it, and
 * a clear goes to exactly those who heard of the raise. */
#ifndef OUTBOX_H
#define OUTBOX_H
#include "alarm/alarms.h"
#include "text/json.h"

struct told {
    char *cause;  /* NULL if the destination takes the alarm for cleared */
    char *labels; /* as JSON, where they are its identity and so must stay as they were raised */
    enum severity severity;
};

struct message {
    int64_t sequence, alarm;
    char *json;
};

struct outbox {
    int64_t key;
    const char *identity;
    const struct destination *config; /* NULL if it is no longer configured */
    int64_t sequence, delivered;      /* of the last message given, and of the last that arrived */
    VEC(struct message) messages;     /* in order; kept until they are both delivered and stored */
    size_t first;                     /* those before it are freed */
    int64_t saved;                    /* the last sequence that the store has taken */
    VEC(struct told) told;            /* at the alarm's id less one */
    bool dirty;
};

/* The store uses it for loading too. */
struct outbox *outbox_add(struct alarms *alarms, const char *identity);

struct told *outbox_told(struct outbox *outbox, int64_t alarm);

/* Puts the labels that it was raised with into an alarm's JSON, if they are kept. */
void outbox_relabel(const struct told *told, json_t *json);

/* NULL if there is no such message, or no longer. */
const struct message *outbox_message(const struct outbox *outbox, int64_t sequence);

void outbox_delivered(struct outbox *outbox, int64_t sequence);
void outbox_saved(struct outbox *outbox);

/* Ties the outboxes to the fleet's config. That of a destination which has left it is emptied. */
void outboxes_configure(struct alarms *alarms, int64_t now);

/* Gives the alarm to each outbox for which it is news. */
void outboxes_offer(struct alarms *alarms, const struct alarm *alarm);

void outboxes_free(struct alarms *alarms);

#endif
