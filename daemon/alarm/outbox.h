/* outbox.h: the messages that each destination has yet to get.
 *
 * An outbox remembers what its destination was last told about every alarm, and takes a message
 * whenever that is no longer true. A shelf, a filter or a new destination can therefore delay a
 * message but never lose it, and a clear goes to exactly the destinations that got the raise. */
#ifndef OUTBOX_H
#define OUTBOX_H
#include "alarm/alarms.h"
#include "fleet/journal.h"
#include "text/json.h"

/* The `cause` of an alarm that a destination may take for raised or for cleared. It differs from
 * every real cause, so the destination is told again. */
#define TOLD_UNSURE ""

/* What a destination was last told about one alarm. */
struct told {
    char *cause; /* NULL if the destination takes the alarm for cleared. */
    enum severity severity;

    /* Alertmanager identifies an alert by its labels, so they must stay as they were at the raise.
     * They are kept here as JSON. NULL for any other destination. */
    char *labels;
};

struct message {
    int64_t sequence; /* Counts from 1 for each destination. */
    int64_t alarm;
    char *json;
};

struct outbox {
    int64_t key;
    const char *identity;             /* Identifies the destination across reloads and restarts. */
    const struct destination *config; /* NULL if the destination has left the config. */

    /* The sequence numbers of the last message that was added, stored and delivered. */
    int64_t sequence;
    int64_t saved;
    int64_t delivered;

    /* The messages are in order, and each is kept until it is both stored and delivered. */
    VEC(struct message) messages;
    size_t first; /* The messages before this index have been freed. */

    VEC(struct told) told; /* By the alarm's `index`. */

    /* The first counts the changes of `told` that no message explains. If the second differs, the
     * store has yet to save all of `told` anew. */
    unsigned told_version;
    unsigned saved_told_version;
    bool dirty;
};

/* Adds an empty outbox. The store uses this for loading too. */
struct outbox *outbox_add(struct alarms *alarms, const char *identity);

struct outbox *outbox_find_or_add(struct alarms *alarms, const char *identity);

/* The destination takes no alarm for raised. */
void outbox_forget_told(struct outbox *outbox);

/* Adds a message with the next sequence number, and takes over the reference to `json`. This leaves
 * `told` as it is. */
void outbox_push(struct outbox *outbox, int64_t alarm, json_t *json);

/* Returns what the destination was told about the alarm. The pointer is valid until the next call.
 */
struct told *outbox_told(struct outbox *outbox, const struct alarm *alarm);

/* Puts the labels from the time of the raise into an alarm's JSON, if they were kept. */
void outbox_relabel(const struct told *told, json_t *json);

/* Returns NULL if the message does not exist, or has been freed. */
const struct message *outbox_message(const struct outbox *outbox, int64_t sequence);

/* The destination has got all messages up to and including this one. */
void outbox_delivered(struct outbox *outbox, int64_t sequence);

/* The store has taken all of the outbox's changes. */
void outbox_saved(struct outbox *outbox);

/* Ties the outboxes to the destinations in the fleet's config. If a destination has left the
 * config, its outbox is emptied. */
void outboxes_configure(struct alarms *alarms, int64_t now);

/* Adds a message to each outbox whose destination does not know the alarm as it is now. */
void outboxes_offer(struct alarms *alarms, const struct alarm *alarm);

/* Adds a message with the alarm as it is now, whatever the filter and the shelves say. */
void outbox_tell(const struct alarms *alarms, struct outbox *outbox, const struct alarm *alarm);

/* If the destination takes the alarm for raised, adds a clear under the id from before the change,
 * and returns true. */
bool outbox_retract(const struct alarms *alarms, struct outbox *outbox, const struct alarm *alarm,
                    const struct id_change *change, int64_t now);

/* Takes the devices' descriptions and labels out of the messages that wait. Messages for
 * Alertmanager keep their labels, because an alert cannot be resolved without them. */
void outboxes_erase(struct alarms *alarms, const device_set *devices);

void outboxes_free(struct alarms *alarms);

#endif
