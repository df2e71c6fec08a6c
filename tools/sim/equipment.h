/* equipment.h: simulated devices that sleep and age, and the agents that report on them.
 * Every value is a function of the seed and the time, so a run can be repeated. */
#ifndef EQUIPMENT_H
#define EQUIPMENT_H
#include "base/arena.h"
#include "base/vec.h"
#include "model/kind.h"
#include "text/oid.h"

/* Times are simulated hours since the start. */
struct machine {
    double period, sleep_share, phase; /* it sleeps for that share of each period */
    double age, life;                  /* its laser's, at the start; and when it reaches `worn` */
    double fresh, worn;                /* mA */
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

/* A device, as a file of history names it. */
struct position {
    const char *id;
    enum kind kind;
    const struct machine *machine;
};

struct site {
    const char *name;
    enum kind kind;
    double age;                 /* hours */
    VEC(struct object) objects; /* in order of name */
    uint16_t port;
};

struct world {
    VEC(struct site) sites;
    VEC(struct position) positions;
    uint64_t seed;
    double speed; /* simulated time for each unit of real time */
    struct arena arena;
};

void equipment_add_amplifier(struct world *world,
                             unsigned number); /* the first is past its threshold */
void equipment_add_olt(struct world *world, unsigned number, unsigned onus);
void equipment_add_base_station(struct world *world, unsigned number);
void equipment_free(struct world *world);

/* The laser's current when lit. A time before the start is negative. */
double equipment_current(const struct machine *machine, double hours);

/* A numeric object's value, so many real seconds after the start. */
double equipment_value(const struct world *world, const struct object *object, double seconds);

#endif
