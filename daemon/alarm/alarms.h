/* alarms.h: the alarm list, after RFC 8632: one alarm for each resource and type, which is raised,
 * changes severity, clears, and may be raised again. What an operator says of it is kept apart. */
#ifndef ALARMS_H
#define ALARMS_H
#include "fleet/fleet.h"
#include "model/condition.h"

enum operator_state {
    OPERATOR_NONE,
    OPERATOR_ACK,
    OPERATOR_CLOSED,
    OPERATOR_SHELVED,
    OPERATOR_STATES
};

extern const char *const operator_state_names[OPERATOR_STATES + 1];

struct alarm {
    int64_t id;
    char *resource, *text;
    char *cause; /* a short form of the text, without the figures that move */
    enum alarm_type type;
    enum severity severity; /* the last, if it is cleared */
    bool cleared;
    int64_t raised, changed;
    char *figures;  /* its device's, as JSON, when it last changed or was worded */
    int64_t worded; /* when the text was written */

    enum operator_state handling; /* never OPERATOR_SHELVED */
    char *handled_by, *handling_reason;
    int64_t handled_at;
    const struct shelf *shelf; /* the one that it is on, or NULL */
    bool dirty;
};

struct alarms {
    struct fleet *fleet;
    VEC(struct alarm *) all;     /* each at its id less one */
    VEC(struct shelf *) shelves; /* so too, with those that have ended */
    VEC(struct shelf *) in_force;
    VEC(struct outbox *) outboxes; /* each at its key less one */
    VEC(struct alarm *) dirty;
    struct table by_resource[ALARM_TYPES];
};

void alarms_free(struct alarms *alarms);

/* Makes a cleared alarm. The store uses it for loading too. */
struct alarm *alarms_add(struct alarms *alarms, const char *resource, enum alarm_type type);

/* NULL unless it is raised. */
struct alarm *alarms_active(const struct alarms *alarms, const char *resource,
                            enum alarm_type type);

/* If the alarm is already raised with this severity and cause, it is no news, and only its text is
 * brought up to date, once a day. */
void alarms_raise(struct alarms *alarms, const char *resource, enum alarm_type type,
                  enum severity severity, const char *cause, const char *text, int64_t now);
void alarms_clear(struct alarms *alarms, const char *resource, enum alarm_type type, int64_t now);

/* An operator's word, which stands until the alarm is raised anew or gets worse. */
void alarms_handle(struct alarms *alarms, struct alarm *alarm, enum operator_state state,
                   const char *actor, const char *reason, int64_t now);

/* Puts each alarm on its shelf or takes it off, and tells the destinations what they lack. Call
 * when the shelves in force or the config have changed. */
void alarms_reconsider(struct alarms *alarms, int64_t now);

enum operator_state alarm_operator_state(const struct alarm *alarm);

/* What it is about. Each gives NULL, or no labels, if there is none. A device's agent counts. */
const struct device *alarms_device(const struct alarms *alarms, const struct alarm *alarm);
const struct agent *alarms_agent(const struct alarms *alarms, const struct alarm *alarm);
struct labels alarms_labels(const struct alarms *alarms, const struct alarm *alarm);

#endif
