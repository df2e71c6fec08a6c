/* equipment.h: simulated devices that sleep and age, and the agents that report on them.
 * Every value is a function of the seed and the time, so a run can be repeated. */
#ifndef EQUIPMENT_H
#define EQUIPMENT_H
#include "base/arena.h"
#include "base/vec.h"
#include "model/kind.h"
#include "sim/trace.h"
#include "text/oid.h"

/* How one simulated unit sleeps and ages. Durations are in simulated hours. */
struct sim_unit {
    /* Without a trace, the unit sleeps for the first `sleep_share` of each period. At the start of
     * the simulation, the fraction `phase` of a period has passed. */
    double period, sleep_share, phase;
    const struct trace *trace; /* If not NULL, gives both the unit's sleep and its past sleep. */

    /* The laser current is bol_current + (eol_current - bol_current) * (lit / life) ^ exponent,
     * where `lit` is the part of its age for which the unit was awake. */
    double age; /* At the start of the simulation. */
    double life;
    double bol_current, eol_current; /* In mA, at the beginning and the end of life. */
    double exponent;

    double temperature; /* In degrees Celsius, while the unit is on. */
    uint64_t noise_seed;
};

/* What an SNMP object reports. */
enum quantity {
    QUANTITY_CONSTANT,
    QUANTITY_TEXT,
    QUANTITY_OID,
    QUANTITY_UPTIME,
    QUANTITY_STATE, /* The object's `number` while on, and its `asleep` while asleep. */
    QUANTITY_CURRENT,
    QUANTITY_TEMPERATURE,
    QUANTITY_SLEEP_TIME, /* In real seconds. */
    QUANTITY_SLEEPS,     /* The number of sleep cycles. */
};

enum syntax { SYNTAX_INTEGER, SYNTAX_TICKS, SYNTAX_COUNTER32, SYNTAX_COUNTER64 };

/* One object instance in the MIB of a simulated agent. */
struct object {
    struct oid name;
    enum quantity quantity;
    enum syntax syntax;
    const struct sim_unit *unit;
    double number;    /* The value, or the scale factor of a measured quantity. */
    double asleep;    /* The value of a QUANTITY_STATE during sleep. */
    const char *text; /* The bytes of a QUANTITY_TEXT, or the dotted form of a QUANTITY_OID. */
    size_t length;    /* The number of bytes of a QUANTITY_TEXT. */
};

/* A unit in a position, with the names that a history file gives them. */
struct position {
    const char *id;
    const char *model, *serial; /* Either may be NULL. */
    enum kind kind;
    struct sim_unit *unit;
    size_t site;  /* An index into the world's sites. */
    double until; /* When the unit was removed, in hours (negative); 0 if it is still in place. */
};

/* One simulated SNMP agent. */
struct site {
    const char *name;
    const char *link; /* The value of the label "link", or NULL. */
    enum kind kind;
    const struct sim_unit *amplifier; /* NULL unless the site is an amplifier. */
    double latitude, longitude;       /* NAN if the site has no location. */
    VEC(struct object) objects;       /* Sorted by OID. */
    uint16_t port;                    /* The UDP port, once the site is being served. */
};

struct sim_depot {
    const char *name;
    double latitude, longitude;
};

/* Everything that is simulated. A zeroed world is empty. */
struct world {
    VEC(struct site) sites;
    VEC(struct position) positions;
    VEC(struct sim_depot) depots;
    VEC(struct trace *) traces;
    uint64_t seed; /* The state of the random number generator. */
    double speed;  /* Simulated seconds per real second. */
    struct arena arena;
};

/* Each of these adds a site, and appends the site's devices to the world's positions. The caller
 * may adjust them. A returned pointer is valid until the next position is added. */
struct position *equipment_add_amplifier(struct world *world, const char *name);
struct position *equipment_add_base_station(struct world *world, unsigned number);
void equipment_add_olt(struct world *world, unsigned number, unsigned onus);

/* Returns an empty trace, which the world owns. */
struct trace *equipment_add_trace(struct world *world);

/* Frees all that the world owns. */
void equipment_free(struct world *world);

/* Returns the laser current in mA while the unit is on, with 0.1% of noise. `hours` counts from
 * the start of the simulation, and is negative for the past. */
double equipment_current(const struct sim_unit *unit, double hours);

/* Returns the value of a numeric object, `seconds` of real time after the start. */
double equipment_value(const struct world *world, const struct object *object, double seconds);

#endif
