#include "sim/equipment.h"

#include <string.h>

#include "base/random.h"
#include "base/units.h"

#define SYSTEM "1.3.6.1.2.1.1."
#define NSCRTV "1.3.6.1.4.1.17409.1."
#define HUAWEI "1.3.6.1.4.1.2011.6."
#define ENERGY "1.3.6.1.2.1.229.1."

#define AGEING_POWER 0.6 /* wear slows down with age (Merkle 2010) */

enum { ONUS_A_PORT = 64, IEEE1621_SLEEP = 258, IEEE1621_ON = 259 };

static struct trace_books books_of(const struct machine *machine, double hours)
{
    if (machine->trace)
        return trace_books(machine->trace, 3600 * hours);

    double periods = hours / machine->period + machine->phase, part = fmod(periods, 1);

    return (struct trace_books){ part < machine->sleep_share,
                                 3600 * machine->period *
                                     (floor(periods) * machine->sleep_share +
                                      fmin(part, machine->sleep_share)),
                                 (int64_t)periods };
}

double equipment_current(const struct machine *machine, double hours)
{
    uint64_t noise = machine->noise + (uint64_t)(int64_t)(3600 * hours);
    double rise = (machine->worn - machine->fresh) *
                  pow((machine->age + hours) / machine->life, machine->power);

    return (machine->fresh + rise) * (1 + random_between(&noise, -0.001, 0.001));
}

double equipment_value(const struct world *world, const struct object *object, double seconds)
{
    const struct machine *machine = object->machine;
    double hours = seconds * world->speed / 3600;

    switch (object->quantity) {
    case QUANTITY_UPTIME:
        return 100 * seconds;
    case QUANTITY_STATE:
        return books_of(machine, hours).asleep ? object->asleep : object->number;
    case QUANTITY_CURRENT:
        return books_of(machine, hours).asleep ? 0
                                               : object->number * equipment_current(machine, hours);
    case QUANTITY_TEMPERATURE:
        return object->number * (machine->temperature - (books_of(machine, hours).asleep ? 12 : 0));
    case QUANTITY_SLEEP_TIME:
        return floor(object->number * books_of(machine, hours).seconds_asleep / world->speed);
    case QUANTITY_SLEEPS:
        return (double)books_of(machine, hours).cycles;
    default:
        return object->number;
    }
}

/* Collects the objects of one row. */
struct builder {
    struct world *world;
    struct site *site;
    const struct machine *machine;
    const char *index;
};

static void add(struct builder *b, const char *column, struct object object)
{
    struct arena *arena = &b->world->arena;
    uint32_t arcs[OID_MAX_ARCS];
    size_t n = oid_parse(arena_printf(arena, "%s.%s", column, b->index), arcs);

    object.name = (struct oid){ arena_copy(arena, arcs, n, sizeof *arcs), n };
    object.machine = b->machine;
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

static struct builder open_site(struct world *world, enum kind kind, const char *name,
                                const char *object_id)
{
    VEC_PUSH(world->sites,
             (struct site){ .name = name, .kind = kind, .latitude = NAN, .longitude = NAN });

    struct builder b = { world, &world->sites.at[world->sites.n - 1], NULL, "0" };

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

/* Makes it the builder's machine. It does not sleep until it is given a share. */
static struct machine *new_machine(struct builder *b, enum kind kind, double fresh, double worn)
{
    struct machine *machine = ARENA_NEW(&b->world->arena, struct machine, 1);
    uint64_t *seed = &b->world->seed;

    machine->period = 24;
    machine->phase = random_between(seed, 0, 1);
    machine->life = 10 * HOURS_PER_YEAR * exp(0.2 * random_normal(seed));
    machine->age = machine->life * random_between(seed, 0.1, 0.45);
    machine->fresh = fresh;
    machine->worn = worn;
    machine->temperature = random_between(seed, 30, 48);
    machine->noise = random_next(seed);
    machine->power = AGEING_POWER;
    b->machine = machine;
    VEC_PUSH(b->world->positions,
             (struct position){ .id = kind == KIND_EDFA ? b->site->name
                                                        : arena_printf(&b->world->arena, "%s:%s",
                                                                       b->site->name, b->index),
                                .kind = kind,
                                .machine = machine,
                                .site = b->world->sites.n - 1 });
    return machine;
}

struct position *equipment_add_amplifier(struct world *world, const char *name)
{
    struct builder b = open_site(world, KIND_EDFA, name, NSCRTV "11");
    const char *serial = arena_printf(&world->arena, "SIM-A%05zu", world->sites.n);

    b.site->amplifier = new_machine(&b, KIND_EDFA, 550, 670);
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
    double fresh = random_between(seed, 11, 17);
    struct machine *machine = new_machine(b, KIND_ONU, fresh, 1.5 * fresh);
    const char serial[] = {
        'S', 'I', 'M', 'U', (char)(olt >> 8), (char)olt, (char)(position >> 8), (char)position
    };

    /* Most sleep through the night; one in eight dozes off whenever it is idle. */
    machine->period = position % 8 == 7 ? random_between(seed, 0.1, 0.5) : 24;
    machine->sleep_share = random_between(seed, 0.15, 0.6);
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
        uint32_t if_index = 4194304000U + 256 * (i / ONUS_A_PORT);

        if (i % ONUS_A_PORT == 0) {
            b.index = arena_printf(&world->arena, "%u", if_index);
            new_machine(&b, KIND_OLT, 32, 48);
            add(&b, HUAWEI "128.1.1.2.23.1.1", number(QUANTITY_TEMPERATURE, SYNTAX_INTEGER, 1));
            add(&b, HUAWEI "128.1.1.2.23.1.3", number(QUANTITY_CURRENT, SYNTAX_INTEGER, 1));
        }
        b.index = arena_printf(&world->arena, "%u.%u", if_index, i % ONUS_A_PORT);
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

    struct machine *machine = new_machine(&b, KIND_BASE_STATION, 0, 0);

    machine->sleep_share = random_between(&world->seed, 0.1, 0.35);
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
        VEC_FREE((*trace)->flips);
    VEC_FREE(world->traces);
    VEC_FREE(world->depots);
    VEC_FREE(world->sites);
    VEC_FREE(world->positions);
    arena_free(&world->arena);
}
