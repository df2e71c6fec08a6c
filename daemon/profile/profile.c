#include "profile/profile.h"

#include <string.h>

#include "base/table.h"
#include "profile/syntax.h"
#include "text/words.h"

/* In dBm. This is below the input power that any amplifier is specified to work with. */
#define DEFAULT_DARK_INPUT (-35.0)

/* The 64-bit FNV prime. Multiplying by it makes a fingerprint depend on the order of the nodes. */
#define FINGERPRINT_MULTIPLIER 0x100000001b3

enum {
    MAX_PREFIX_LENGTH = 32,
    MAX_SLOT_COUNT = 64, /* Each slot adds a layout, and its columns to every walk. */
    MAX_SLOT_NUMBER = 65535,
};

#define FIELD_KEYS                                                                                 \
    "serial", "description", "temperature", "input_power", "output_power", "operating_hours",      \
        "sleep_time", "off_time", "cycles", "wakes"

const char *const field_names[FIELDS + 1] = { FIELD_KEYS, NULL };

/* Returns the tier in which a field is polled. */
static enum tier field_tier(enum field field, const struct layout *layout,
                            bool counters_with_currents)
{
    if (field == FIELD_SERIAL || field == FIELD_DESCRIPTION)
        return TIER_IDENTITY;
    if (field >= FIELD_SLEEP_TIME && !counters_with_currents)
        return TIER_STATE;
    /* Where the currents give the state, the input power tells why an amplifier is dark. */
    if (field == FIELD_INPUT_POWER && layout->currents_every_poll)
        return TIER_STATE;
    return TIER_CURRENT;
}

static void parse_fields(struct syntax *syntax, const struct yaml *node, struct layout *layout)
{
    bool counters_with_currents =
        yaml_bool(yaml_get(node, "counters_with_currents"), false, syntax->err);

    for (enum field field = 0; field < FIELDS; field++) {
        bool is_power = field == FIELD_INPUT_POWER || field == FIELD_OUTPUT_POWER;
        enum tier tier = field_tier(field, layout, counters_with_currents);

        layout->field[field] = syntax_reading(syntax, yaml_get(node, field_names[field]), tier,
                                              is_power ? WORDS("dBm", "mW") : WORDS(NULL));
    }
    if (layout->field[FIELD_OFF_TIME] || layout->field[FIELD_CYCLES])
        yaml_require(node, "sleep_time", syntax->err);
}

static void parse_laser(struct syntax *syntax, const struct yaml *node, struct layout *layout)
{
    struct diag *err = syntax->err;
    const char *const *units = WORDS("mA", "%");

    if (!yaml_is_map(
            node, WORDS("current", "name", "each_row", "optional", "bol", "threshold", "max"), err))
        return;

    struct laser_layout *laser = &layout->lasers.at[layout->lasers.n++];
    const struct yaml *name = yaml_get(node, "name");
    const struct yaml *current = yaml_require(node, "current", err);

    laser->name = arena_printf(syntax->arena, "%zu", layout->lasers.n);
    if (name && name->type == YAML_MAP)
        laser->name_reading = syntax_reading(syntax, name, TIER_CURRENT, WORDS(NULL));
    else
        laser->name = yaml_text(name, laser->name, err);
    for (const struct laser_layout *other = layout->lasers.at; other < laser; other++)
        if (!strcmp(other->name, laser->name))
            diag_fail(err, node->place, "two lasers are named \"%s\"; rename one", laser->name);
    laser->current = syntax_reading(syntax, current,
                                    layout->currents_every_poll ? TIER_STATE : TIER_CURRENT, units);
    if (!laser->current || !laser->current->columns.n)
        diag_fail(err, node->place, "a laser's current must be read; write current: {oid: OID}");
    for (enum limit limit = 0; limit < LIMITS; limit++)
        laser->limit[limit] =
            syntax_reading(syntax, yaml_get(node, limit_names[limit]), TIER_CURRENT, units);
    laser->each_row = yaml_bool(yaml_get(node, "each_row"), false, err);
    laser->optional = yaml_bool(yaml_get(node, "optional"), false, err);
}

static void parse_trap(struct syntax *syntax, const struct yaml *node, struct layout *layout)
{
    if (!yaml_is_map(node, WORDS("oid", "index", "state", "end_of_life", "any_card"), syntax->err))
        return;

    struct trap_layout *trap = &layout->traps.at[layout->traps.n++];
    const struct yaml *index = yaml_get(node, "index");
    const struct yaml *end_of_life = yaml_get(node, "end_of_life");

    trap->oid = syntax_oid(syntax, yaml_require(node, "oid", syntax->err), MIN_OBJECT_ARCS);
    SYNTAX_LIST(syntax, trap->index, index);
    YAML_EACH (item, index)
        trap->index.at[trap->index.n++] = syntax_column(syntax, item, 0, 0);
    trap->state =
        (enum state)yaml_choice(yaml_get(node, "state"), STATE_UNKNOWN, state_names, syntax->err);
    trap->any_card = yaml_bool(yaml_get(node, "any_card"), false, syntax->err);
    if (end_of_life)
        trap->end_of_life = yaml_bool(end_of_life, false, syntax->err) ? ANSWER_YES : ANSWER_NO;
}

static void add_anchor(struct layout *layout, const struct reading *reading)
{
    if (reading && reading->columns.n)
        layout->anchors.at[layout->anchors.n++] = reading->columns.at[0];
}

/* Chooses the columns whose rows are devices. They are the columns under `rows`, or else those of
 * the state and the currents, or else that of the first field which has a column. */
static void parse_anchors(struct syntax *syntax, const struct yaml *node, struct layout *layout)
{
    const struct yaml *rows = yaml_get(node, "rows");

    layout->anchors.at = ARENA_NEW(syntax->arena, int, yaml_count(rows) + layout->lasers.n + 1);
    YAML_EACH (item, rows) {
        if (!yaml_is_map(item, WORDS("oid", "skip"), syntax->err))
            return;

        size_t skip = (size_t)yaml_int(yaml_get(item, "skip"), 0, 0, OID_MAX_ARCS, syntax->err);
        int column = syntax_column(syntax, yaml_require(item, "oid", syntax->err), skip, 0);

        /* A column that is polled anyway, such as a current, keeps its own tier. */
        if (column != NO_COLUMN && !syntax->columns.at[column].tiers)
            syntax->columns.at[column].tiers = TIER_IDENTITY;
        layout->anchors.at[layout->anchors.n++] = column;
    }
    if (!rows) {
        add_anchor(layout, layout->state ? layout->state->reading : NULL);
        VEC_EACH (laser, layout->lasers)
            add_anchor(layout, laser->current);
    }
    for (enum field field = 0; field < FIELDS && !layout->anchors.n; field++)
        add_anchor(layout, layout->field[field]);
    if (!layout->anchors.n)
        diag_fail(syntax->err, node->place, "this device reads nothing; give it a state or lasers");
}

/* Returns the prefix for device ids, with the slot number appended if there is one. */
static const char *parse_prefix(struct syntax *syntax, const struct yaml *node)
{
    const char *prefix = yaml_text(node, "", syntax->err);

    if (strlen(prefix) > MAX_PREFIX_LENGTH ||
        prefix[strspn(prefix, "abcdefghijklmnopqrstuvwxyz0123456789-_.")])
        diag_fail(syntax->err, node->place,
                  "the prefix goes into ids; use a few lower-case letters");
    return syntax->slot ? arena_printf(syntax->arena, "%s%d", prefix, syntax->slot) : prefix;
}

static struct layout parse_layout(struct syntax *syntax, const struct yaml *node)
{
    struct diag *err = syntax->err;
    const struct yaml *lasers = yaml_get(node, "lasers");
    const struct yaml *filters = yaml_get(node, "where");
    struct layout layout = {
        .kind =
            (enum kind)yaml_choice(yaml_require(node, "kind", err), KIND_OTHER, kind_names, err),
        .prefix = parse_prefix(syntax, yaml_get(node, "prefix")),
        .index_length =
            (size_t)yaml_int(yaml_get(node, "index_length"), OID_MAX_ARCS, 0, OID_MAX_ARCS, err),
        .restart_is_cycle = yaml_bool(yaml_get(node, "restart_is_cycle"), false, err),
        .dark_input = yaml_number(yaml_get(node, "dark_input"), DEFAULT_DARK_INPUT, -100, 40, err),
    };

    syntax->used.n = 0;
    layout.state = syntax_state(syntax, yaml_get(node, "state"), TIER_STATE);
    layout.state_from_current =
        yaml_bool(yaml_get(node, "state_from_current"), true, err) && lasers;
    layout.currents_every_poll =
        layout.state_from_current && !layout.state && layout.kind == KIND_EDFA;
    SYNTAX_LIST(syntax, layout.lasers, lasers);
    YAML_EACH (laser, lasers)
        parse_laser(syntax, laser, &layout);
    parse_fields(syntax, node, &layout);
    layout.end_of_life = syntax_condition(syntax, yaml_get(node, "end_of_life"), TIER_CURRENT);
    SYNTAX_LIST(syntax, layout.filters, filters);
    YAML_EACH (item, filters) {
        const struct condition *filter = syntax_condition(syntax, item, TIER_IDENTITY);

        if (filter)
            layout.filters.at[layout.filters.n++] = *filter;
    }
    parse_anchors(syntax, node, &layout);
    SYNTAX_LIST(syntax, layout.traps, yaml_get(node, "traps"));
    YAML_EACH (trap, yaml_get(node, "traps"))
        parse_trap(syntax, trap, &layout);
    layout.columns.at = arena_copy(syntax->arena, syntax->used.at, syntax->used.n, sizeof(int));
    layout.columns.n = syntax->used.n;
    return layout;
}

static void parse_layouts(struct syntax *syntax, const struct yaml *devices,
                          struct profile *profile)
{
    VEC(struct layout) layouts = { 0 };

    YAML_EACH (node, devices) {
        if (!yaml_is_map(node,
                         WORDS("kind", "prefix", "rows", "index_length", "slots", "where", "state",
                               "state_from_current", "dark_input", "restart_is_cycle", "lasers",
                               "end_of_life", "traps", "counters_with_currents", FIELD_KEYS),
                         syntax->err))
            break;

        const struct yaml *slots = yaml_get(node, "slots");

        syntax->slot = 0;
        if (!slots)
            VEC_PUSH(layouts, parse_layout(syntax, node));
        /* "slots: 3" means slots 1 to 3, whereas "slots: [3, 7]" means slots 3 and 7. */
        YAML_EACH (item, slots) {
            bool is_count = item == slots;
            int last =
                yaml_int(item, 1, 1, is_count ? MAX_SLOT_COUNT : MAX_SLOT_NUMBER, syntax->err);
            int first = is_count ? 1 : last;

            for (syntax->slot = first; syntax->slot <= last; syntax->slot++)
                VEC_PUSH(layouts, parse_layout(syntax, node));
        }
    }
    if (devices && !layouts.n)
        diag_fail(syntax->err, devices->place, "devices is empty; list at least one");
    profile->layouts.at = arena_copy(syntax->arena, layouts.at, layouts.n, sizeof *layouts.at);
    profile->layouts.n = layouts.n;
    VEC_FREE(layouts);
}

/* Parses an OID of oid_exists or oid_absent. A scalar's ".0" is dropped, because GetNext finds only
 * what lies below the OID. */
static struct column parse_probe(struct syntax *syntax, const struct yaml *node)
{
    struct oid oid = syntax_oid(syntax, node, MIN_OBJECT_ARCS);

    if (oid.n && oid.arcs[oid.n - 1] == 0)
        oid.n--;
    return (struct column){ .oid = oid, .first_only = true };
}

static void parse_detection(struct syntax *syntax, const struct yaml *node, struct profile *profile)
{
    struct detection *detect = &profile->detect;
    const struct yaml *ids = yaml_get(node, "sys_object_id");
    const struct yaml *present = yaml_get(node, "oid_exists");
    const struct yaml *absent = yaml_get(node, "oid_absent");
    const struct yaml *preferred = yaml_get(node, "yields_to");

    if (!yaml_is_map(node,
                     WORDS("oid_exists", "oid_absent", "sys_object_id", "sys_descr", "yields_to"),
                     syntax->err))
        return;
    SYNTAX_LIST(syntax, detect->object_ids, ids);
    YAML_EACH (item, ids)
        detect->object_ids.at[detect->object_ids.n++] = syntax_oid(syntax, item, MIN_ABSOLUTE_ARCS);
    SYNTAX_LIST(syntax, detect->present, present);
    YAML_EACH (item, present)
        detect->present.at[detect->present.n++] = parse_probe(syntax, item);
    SYNTAX_LIST(syntax, detect->absent, absent);
    YAML_EACH (item, absent)
        detect->absent.at[detect->absent.n++] = parse_probe(syntax, item);
    SYNTAX_LIST(syntax, detect->yields_to, preferred);
    YAML_EACH (item, preferred)
        detect->yields_to.at[detect->yields_to.n++] = yaml_text(item, "", syntax->err);
    detect->description = syntax_pattern(syntax, yaml_get(node, "sys_descr"));
    profile->detectable = detect->object_ids.n || detect->present.n || detect->description;
}

/* Hashes the keys and values below a node. Comments and formatting do not affect the result. */
static uint64_t fingerprint(const struct yaml *node)
{
    uint64_t hash = table_hash(node->key) + 31 * table_hash(node->text ? node->text : "");

    for (const struct yaml *child = node->first; child; child = child->next)
        hash = hash * FINGERPRINT_MULTIPLIER + fingerprint(child);
    return hash;
}

struct profile *profile_parse(const struct yaml *document, struct arena *arena, struct diag *err)
{
    struct syntax syntax = { .arena = arena, .err = err };
    struct profile *profile = ARENA_NEW(arena, struct profile, 1);

    if (!yaml_is_map(document, WORDS("name", "description", "checked", "detect", "devices"), err))
        return NULL;
    profile->fingerprint = fingerprint(document);
    profile->place = document->place;
    profile->name = yaml_text(yaml_require(document, "name", err), "", err);
    if (!*profile->name || !strcmp(profile->name, "auto"))
        diag_fail(err, document->place, "\"%s\" cannot name a profile; choose another name",
                  profile->name);
    /* These two keys are for the profile's readers. They are validated but not kept. */
    yaml_text(yaml_get(document, "description"), NULL, err);
    yaml_choice(yaml_get(document, "checked"), 0, WORDS("neither", "mib", "capture"), err);
    parse_detection(&syntax, yaml_get(document, "detect"), profile);
    parse_layouts(&syntax, yaml_require(document, "devices", err), profile);
    profile->columns.at =
        arena_copy(arena, syntax.columns.at, syntax.columns.n, sizeof(struct column));
    profile->columns.n = syntax.columns.n;
    VEC_FREE(syntax.columns);
    VEC_FREE(syntax.used);
    return diag_failed(err) ? NULL : profile;
}
