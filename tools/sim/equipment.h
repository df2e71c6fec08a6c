/* equipment.h: simulated devices that sleep and age, and the agents that report on them.
 * Every value is a function of the seed and the time, so a run can be repeated. */
#ifndef EQUIPMENT_H
#define EQUIPMENT_H
#include "base/arena.h"
#include "base/vec.h"
#include "model/kind.h"
#include "sim/trace.h"
#include "text/oid.h"

/* Times are simulated hours since the start. */
struct machine {
    double period, sleep_share, phase; /* it sleeps for that share of each period */
    const struct trace *trace;         /* or as this says, which is then its past as well */
    double age, life;                  /* its laser's, at the start; and when it reaches `worn` */
    double fresh, worn;                /* mA */
    double power;                      /* of its age, that the current rises as */
    double temperature;
    uint64_t noise;
};

enum quantity {
    QUANTITY_CONSTANT,
    QUANTITY_TEXT,
    QUANTITY_OID,
    QUANTITY_UPTIME,
    QUANTITY_STATE, /* `number` when on, `asleep` when not */
    QUANTITY_CURRENT,
    QUANTITY_TEMPERATURE,
    QUANTITY_SLEEP_TIME, /* real seconds */
    QUANTITY_SLEEPS,
};

enum syntax { SYNTAX_INTEGER, SYNTAX_TICKS, SYNTAX_COUNTER32, SYNTAX_COUNTER64 };

struct object {
    struct oid name;
    enum quantity quantity;
    enum syntax syntax;
    const struct machine *machine;
    double number, asleep; /* for a measured quantity, `number` is what it is multiplied by */
    const char *text;
    size_t length;
};

/* A unit in a position, as a file of history names it. */
struct position {
    const char *id, *model, *serial;
    enum kind kind;
    struct machine *machine;
    size_t site;
    double until; /* 0, or when it was taken out */
};

struct site {
    const char *name, *link;
    enum kind kind;
    const struct machine *amplifier;
    double latitude, longitude; /* NAN if it is nowhere */
    VEC(struct object) objects; /* in order of name */
    uint16_t port;
};

struct sim_depot {
    const char *name;
    double latitude, longitude;
};

struct world {
    VEC(struct site) sites;
    VEC(struct position) positions;
    VEC(struct sim_depot) depots;
    VEC(struct trace *) traces;
    uint64_t seed;
    double speed; /* simulated time for each unit of real time */
    struct arena arena;
};

/* Each adds a site, and its devices to the end of the positions, for the caller to adjust. */
struct position *equipment_add_amplifier(struct world *world, const char *name);
struct position *equipment_add_base_station(struct world *world, unsigned number);
void equipment_add_olt(struct world *world, unsigned number, unsigned onus);

struct trace *equipment_add_trace(struct world *world);
void equipment_free(struct world *world);

/* The laser's current when lit. A time before the start is negative. */
double equipment_current(const struct machine *machine, double hours);

/* A numeric object's value, so many real seconds after the start. */
double equipment_value(const struct world *world, const struct object *object, double seconds);

#endif
