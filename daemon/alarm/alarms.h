/* alarms.h: the alarm list, as RFC 8632 describes it.
 *
 * There is one alarm for each resource and type. The alarm is raised, changes its severity, clears,
 * and may be raised again. What an operator says about it is kept apart from that. Nothing in this
 * directory does any I/O, and the time is always an argument. */
#ifndef ALARMS_H
#define ALARMS_H
#include "fleet/fleet.h"
#include "model/condition.h"

/* The resource of the alarms about lifetimed itself. */
#define OWN_RESOURCE "lifetimed"

enum operator_state {
    OPERATOR_NONE,
    OPERATOR_ACK,
    OPERATOR_CLOSED,
    OPERATOR_SHELVED,
    OPERATOR_STATES
};

extern const char *const operator_state_names[OPERATOR_STATES + 1];

/* What an operator had said about an alarm, before the alarm got worse or was raised anew. */
struct former_handling {
    enum operator_state state;
    char *actor, *reason;
    int64_t time;
    char *cause; /* The alarm's cause and severity at that time. */
    enum severity severity;
};

struct alarm {
    int64_t id;     /* Counts from 1. A restore leaves a gap, so that no id is used twice. */
    size_t index;   /* Its place in the list of all alarms. */
    char *resource; /* The id of a device, the name of an agent, or "lifetimed". */
    enum alarm_type type;
    enum severity severity; /* A cleared alarm keeps its last severity. */
    bool cleared;
    int64_t raised;
    int64_t changed;

    /* The cause is a short form of the text, without the figures that drift. A new cause is
     * notified, and a new text alone is not. */
    char *cause;
    char *text;
    char *figures;  /* The device's figures as JSON, from when the alarm last changed. */
    int64_t worded; /* When the text and the figures were written. */

    enum operator_state handling; /* Never OPERATOR_SHELVED, which follows from `shelf`. */
    char *handled_by;
    char *handling_reason;
    int64_t handled_at;
    struct former_handling *former; /* For an undo to restore. NULL if there is none. */
    const struct shelf *shelf;      /* The shelf that the alarm is on, or NULL. */

    bool dirty;
};

/* The id of an alarm that the destinations have heard of, but that a restored database lacks. */
struct reserved_id {
    int64_t id;
    const char *resource;
    enum alarm_type type;
};

/* Set `fleet`, and zero the rest. */
struct alarms {
    struct fleet *fleet;

    VEC(struct alarm *) all;   /* In the order in which they were added. */
    VEC(struct alarm *) by_id; /* The same alarms, sorted. */
    int64_t last_id;           /* The highest id that may have been used. */
    int64_t first_sequence;    /* The sequence numbers of a new outbox follow this one. */
    VEC(struct reserved_id *) reserved;
    struct table reserved_by_resource[ALARM_TYPES];

    /* The index of each object in these two lists is its id, or key, less one. */
    VEC(struct shelf *) shelves; /* Shelves that have ended are included. */
    VEC(struct outbox *) outboxes;

    VEC(struct shelf *) shelves_in_force;
    VEC(struct alarm *) dirty; /* The alarms that the store has yet to save. */
    struct table by_resource[ALARM_TYPES];
    struct table explained; /* For --debug: the hash of each device's last explanation, by id. */
    struct arena arena;

    /* The alarms that an undo may bring back to the device under review, as the bits 1 << type. */
    unsigned returning;
};

void alarms_free(struct alarms *alarms);

/* Adds a cleared alarm, with an id that no other alarm has. The store uses this for loading. */
struct alarm *alarms_add(struct alarms *alarms, int64_t id, const char *resource,
                         enum alarm_type type);

/* Keeps an id that no alarm has for the case that this alarm is raised. */
void alarms_reserve(struct alarms *alarms, int64_t id, const char *resource, enum alarm_type type);

/* Returns the alarm with this id, or NULL. */
struct alarm *alarms_find(const struct alarms *alarms, int64_t id);

/* Returns the alarm if it is raised, and otherwise NULL. */
struct alarm *alarms_active(const struct alarms *alarms, const char *resource,
                            enum alarm_type type);

/* Raises or changes an alarm. If the alarm is already raised with this severity and cause, nobody
 * is notified, and its text is brought up to date once a day. */
void alarms_raise(struct alarms *alarms, const char *resource, enum alarm_type type,
                  enum severity severity, const char *cause, const char *text, int64_t now);

/* Does nothing unless the alarm is raised. */
void alarms_clear(struct alarms *alarms, const char *resource, enum alarm_type type, int64_t now);

/* Clears an alarm although its condition may still hold. The reason is a short phrase, such as "no
 * longer monitored", which the log, the audit trail and the notifications give. No shelf delays
 * such a clear. With a NULL reason, this is alarms_clear. */
void alarms_clear_because(struct alarms *alarms, const char *resource, enum alarm_type type,
                          const char *reason, int64_t now);

/* Raises a major alarm about lifetimed itself (`storage`, `config` or `clock`) as alarms_raise
 * does, or clears the alarm if `cause` is NULL. */
void alarms_set_own(struct alarms *alarms, enum alarm_type type, const char *cause,
                    const char *text, int64_t now);

/* Acknowledges or closes an alarm. That stands until the alarm is raised again or gets worse. */
void alarms_handle(struct alarms *alarms, struct alarm *alarm, enum operator_state state,
                   const char *actor, const char *reason, int64_t now);

/* Gives the alarm another resource, and tells no destination. It must have been taken out of
 * `by_resource`. This is a part of moves_follow. */
void alarms_move(struct alarms *alarms, struct alarm *alarm, const char *resource, int64_t now);

/* Puts each alarm on its shelf or takes it off, and gives each destination what it has missed. Call
 * this when the config or the shelves in force have changed. */
void alarms_redistribute(struct alarms *alarms, int64_t now);

/* Returns true for the types of alarm that are about lifetimed itself. */
bool alarm_type_is_own(enum alarm_type type);

enum operator_state alarm_operator_state(const struct alarm *alarm);

/* These return what an alarm is about, or NULL, or no labels. The agent of an alarm about a device
 * is the device's agent. */
const struct device *alarms_device(const struct alarms *alarms, const struct alarm *alarm);
const struct agent *alarms_agent(const struct alarms *alarms, const struct alarm *alarm);
struct labels alarms_labels(const struct alarms *alarms, const struct alarm *alarm);

#endif
