#include "sim/equipment.h"

#include <string.h>

#include "base/random.h"
#include "base/units.h"

#define SYSTEM "1.3.6.1.2.1.1."
#define NSCRTV "1.3.6.1.4.1.17409.1."
#define HUAWEI "1.3.6.1.4.1.2011.6."
#define ENERGY "1.3.6.1.2.1.229.1."

/* An exponent under 1 means that wear slows down with age (Merkle 2010). */
#define WEAR_EXPONENT 0.6

/* The ifIndex of a Huawei OLT's first GPON port, and the step to the next port. */
#define FIRST_GPON_IF_INDEX 4194304000U
#define GPON_IF_INDEX_STEP 256

enum { ONUS_PER_PORT = 64 };
enum { SLEEP_COOLING = 12 };                      /* A sleeping unit is this many kelvin cooler. */
enum { IEEE1621_SLEEP = 258, IEEE1621_ON = 259 }; /* Power states of RFC 7460. */

static struct sleep_totals sleep_totals_at(const struct sim_unit *unit, double hours)
{
    if (unit->trace)
        return trace_totals(unit->trace, 3600 * hours);

    double periods = hours / unit->period + unit->phase;
    double part = fmod(periods, 1);
    double periods_asleep = floor(periods) * unit->sleep_share + fmin(part, unit->sleep_share);

    return (struct sleep_totals){ .asleep = part < unit->sleep_share,
                                  .seconds_asleep = 3600 * unit->period * periods_asleep,
                                  .cycles = (int64_t)periods };
}

/* Returns the hours lit up to a time, counted from an arbitrary moment. A trace also gives the
 * sleep just before the start, and until then the unit slept for the trace's mean share. */
static double hours_lit(const struct sim_unit *unit, double hours)
{
    if (!unit->trace)
        return (1 - unit->sleep_share) * hours;

    double length = (double)unit->trace->length;
    double seconds = length + 3600 * hours;

    if (seconds < 0)
        return seconds * (1 - trace_totals(unit->trace, length).seconds_asleep / length) / 3600;
    return (seconds - trace_totals(unit->trace, seconds).seconds_asleep) / 3600;
}

double equipment_current(const struct sim_unit *unit, double hours)
{
    uint64_t noise = unit->noise_seed + (uint64_t)(int64_t)(3600 * hours);
    double lit = fmax(hours_lit(unit, hours) - hours_lit(unit, -unit->age), 0);
    double rise = (unit->eol_current - unit->bol_current) * pow(lit / unit->life, unit->exponent);

    return (unit->bol_current + rise) * (1 + random_between(&noise, -0.001, 0.001));
}

double equipment_value(const struct world *world, const struct object *object, double seconds)
{
    const struct sim_unit *unit = object->unit;
    double hours = seconds * world->speed / 3600;

    switch (object->quantity) {
    case QUANTITY_UPTIME:
        return 100 * seconds;
    case QUANTITY_STATE:
        return sleep_totals_at(unit, hours).asleep ? object->asleep : object->number;
    case QUANTITY_CURRENT:
        if (sleep_totals_at(unit, hours).asleep)
            return 0;
        return object->number * equipment_current(unit, hours);
    case QUANTITY_TEMPERATURE:
        if (sleep_totals_at(unit, hours).asleep)
            return object->number * (unit->temperature - SLEEP_COOLING);
        return object->number * unit->temperature;
    case QUANTITY_SLEEP_TIME:
        return floor(object->number * sleep_totals_at(unit, hours).seconds_asleep / world->speed);
    case QUANTITY_SLEEPS:
        return (double)sleep_totals_at(unit, hours).cycles;
    default:
        return object->number;
    }
}

/* Adds objects to a site. Each new object belongs to `machine`, and its OID ends in `index`. */
struct builder {
    struct world *world;
    struct site *site;
    const struct sim_unit *unit;
    const char *index;
};

static void add(struct builder *b, const char *column, struct object object)
{
    struct arena *arena = &b->world->arena;
    uint32_t arcs[OID_MAX_ARCS];
    size_t n = oid_parse(arena_printf(arena, "%s.%s", column, b->index), arcs);

    object.name = (struct oid){ arena_copy(arena, arcs, n, sizeof *arcs), n };
    object.unit = b->unit;
    VEC_PUSH(b->site->objects, object);
}

static struct object text(const char *value)
{
    return (struct object){ .quantity = QUANTITY_TEXT, .text = value, .length = strlen(value) };
}

static struct object number(enum quantity quantity, enum syntax syntax, double value)
{
    return (struct object){ .quantity = quantity, .syntax = syntax, .number = value };
}

static struct object by_state(double on, double asleep)
{
    return (struct object){ .quantity = QUANTITY_STATE, .number = on, .asleep = asleep };
}

/* Adds a site with sysDescr, sysObjectID, sysUpTime and sysName. */
static struct builder open_site(struct world *world, enum kind kind, const char *name,
                                const char *object_id)
{
    VEC_PUSH(world->sites,
             (struct site){ .name = name, .kind = kind, .latitude = NAN, .longitude = NAN });

    struct builder b = { .world = world,
                         .site = &world->sites.at[world->sites.n - 1],
                         .index = "0" };

    add(&b, SYSTEM "1", text("Simulated by lifetime-sim"));
    add(&b, SYSTEM "2", (struct object){ .quantity = QUANTITY_OID, .text = object_id });
    add(&b, SYSTEM "3", number(QUANTITY_UPTIME, SYNTAX_TICKS, 0));
    add(&b, SYSTEM "5", text(name));
    return b;
}

static int compare_objects(const void *a, const void *b)
{
    return oid_compare(((const struct object *)a)->name, ((const struct object *)b)->name);
}

static void close_site(struct builder *b)
{
    VEC_SORT(b->site->objects, compare_objects);
}

/* Adds a unit and its position, and makes the unit the builder's current one. The unit does not
 * sleep until the caller gives it a sleep share or a trace. */
static struct sim_unit *new_unit(struct builder *b, enum kind kind, double bol_current,
                                 double eol_current)
{
    struct sim_unit *unit = ARENA_NEW(&b->world->arena, struct sim_unit, 1);
    uint64_t *seed = &b->world->seed;

    unit->period = 24;
    unit->phase = random_between(seed, 0, 1);
    unit->life = 10 * HOURS_PER_YEAR * exp(0.2 * random_normal(seed));
    unit->age = unit->life * random_between(seed, 0.1, 0.45);
    unit->bol_current = bol_current;
    unit->eol_current = eol_current;
    unit->temperature = random_between(seed, 30, 48);
    unit->noise_seed = random_next(seed);
    unit->exponent = WEAR_EXPONENT;
    b->unit = unit;

    struct position position = {
        .id = b->site->name, .kind = kind, .unit = unit, .site = b->world->sites.n - 1
    };

    /* An amplifier is the only device of its agent, so its id needs no index. */
    if (kind != KIND_EDFA)
        position.id = arena_printf(&b->world->arena, "%s:%s", b->site->name, b->index);
    VEC_PUSH(b->world->positions, position);
    return unit;
}

struct position *equipment_add_amplifier(struct world *world, const char *name)
{
    struct builder b = open_site(world, KIND_EDFA, name, NSCRTV "11");
    const char *serial = arena_printf(&world->arena, "SIM-A%05zu", world->sites.n);

    b.site->amplifier = new_unit(&b, KIND_EDFA, 550, 670);
    world->positions.at[world->positions.n - 1].serial = serial;
    add(&b, NSCRTV "11.2", by_state(200, -400));
    add(&b, NSCRTV "11.3", number(QUANTITY_CONSTANT, SYNTAX_INTEGER, 20));
    b.index = "1";
    add(&b, NSCRTV "11.4.1.2", number(QUANTITY_CURRENT, SYNTAX_INTEGER, 1));
    add(&b, NSCRTV "3.3.2.2.1.5", text(serial));
    add(&b, NSCRTV "3.3.2.2.1.12", number(QUANTITY_TEMPERATURE, SYNTAX_INTEGER, 1));
    close_site(&b);
    return &world->positions.at[world->positions.n - 1];
}

static void add_onu(struct builder *b, unsigned olt, unsigned position)
{
    uint64_t *seed = &b->world->seed;
    double bol_current = random_between(seed, 11, 17);
    struct sim_unit *unit = new_unit(b, KIND_ONU, bol_current, 1.5 * bol_current);
    const char serial[] = {
        'S', 'I', 'M', 'U', (char)(olt >> 8), (char)olt, (char)(position >> 8), (char)position
    };

    /* Most ONUs sleep once a day. One in eight sleeps several times an hour. */
    unit->period = position % 8 == 7 ? random_between(seed, 0.1, 0.5) : 24;
    unit->sleep_share = random_between(seed, 0.15, 0.6);
    add(b, HUAWEI "128.1.1.2.43.1.3",
        (struct object){ .quantity = QUANTITY_TEXT,
                         .length = sizeof serial,
                         .text = arena_copy(&b->world->arena, serial, sizeof serial, 1) });
    add(b, HUAWEI "128.1.1.2.46.1.15", number(QUANTITY_CONSTANT, SYNTAX_INTEGER, 1));
    add(b, HUAWEI "128.1.1.2.51.1.1", number(QUANTITY_TEMPERATURE, SYNTAX_INTEGER, 1));
    add(b, HUAWEI "128.1.1.2.51.1.2", number(QUANTITY_CURRENT, SYNTAX_INTEGER, 1));
    add(b, HUAWEI "145.1.1.1.4.1.18", by_state(1, 3));
    add(b, HUAWEI "145.1.1.2.14.1.2", number(QUANTITY_SLEEP_TIME, SYNTAX_COUNTER64, 1));
}

void equipment_add_olt(struct world *world, unsigned n, unsigned onus)
{
    struct builder b = open_site(world, KIND_OLT, arena_printf(&world->arena, "olt-%02u", n),
                                 "1.3.6.1.4.1.2011.2.123");

    for (unsigned i = 0; i < onus; i++) {
        uint32_t if_index = FIRST_GPON_IF_INDEX + GPON_IF_INDEX_STEP * (i / ONUS_PER_PORT);

        if (i % ONUS_PER_PORT == 0) {
            b.index = arena_printf(&world->arena, "%u", if_index);
            new_unit(&b, KIND_OLT, 32, 48);
            add(&b, HUAWEI "128.1.1.2.23.1.1", number(QUANTITY_TEMPERATURE, SYNTAX_INTEGER, 1));
            add(&b, HUAWEI "128.1.1.2.23.1.3", number(QUANTITY_CURRENT, SYNTAX_INTEGER, 1));
        }
        b.index = arena_printf(&world->arena, "%u.%u", if_index, i % ONUS_PER_PORT);
        add_onu(&b, n, i);
    }
    close_site(&b);
}

struct position *equipment_add_base_station(struct world *world, unsigned n)
{
    struct builder b =
        open_site(world, KIND_BASE_STATION, arena_printf(&world->arena, "cell-%02u", n),
                  "1.3.6.1.4.1.8072.3.2.10");

    b.index = "1";

    struct sim_unit *unit = new_unit(&b, KIND_BASE_STATION, 0, 0);

    unit->sleep_share = random_between(&world->seed, 0.1, 0.35);
    add(&b, "1.3.6.1.2.1.47.1.1.1.1.11", text(arena_printf(&world->arena, "SIM-B%05u", n)));
    add(&b, ENERGY "2.1.9", by_state(IEEE1621_ON, IEEE1621_SLEEP));
    b.index = arena_printf(&world->arena, "1.%d", IEEE1621_SLEEP);
    add(&b, ENERGY "3.1.4", number(QUANTITY_SLEEP_TIME, SYNTAX_TICKS, 100));
    add(&b, ENERGY "3.1.5", number(QUANTITY_SLEEPS, SYNTAX_COUNTER32, 1));
    close_site(&b);
    return &world->positions.at[world->positions.n - 1];
}

struct trace *equipment_add_trace(struct world *world)
{
    VEC_PUSH(world->traces, ARENA_NEW(&world->arena, struct trace, 1));
    return world->traces.at[world->traces.n - 1];
}

void equipment_free(struct world *world)
{
    VEC_EACH (site, world->sites)
        VEC_FREE(site->objects);
    VEC_EACH (trace, world->traces)
        VEC_FREE((*trace)->changes);
    VEC_FREE(world->traces);
    VEC_FREE(world->depots);
    VEC_FREE(world->sites);
    VEC_FREE(world->positions);
    arena_free(&world->arena);
}
