/* profile.h: where a product family keeps its readings. docs/profiles.md gives the language. */
#ifndef PROFILE_H
#define PROFILE_H
#include "base/arena.h"
#include "profile/reading.h"
#include "text/yaml.h"

enum field {
    FIELD_SERIAL,
    FIELD_DESCRIPTION,
    FIELD_TEMPERATURE,
    FIELD_INPUT_POWER,
    FIELD_OUTPUT_POWER,
    FIELD_OPERATING_HOURS,
    FIELD_SLEEP_TIME,
    FIELD_OFF_TIME,
    FIELD_CYCLES,
    FIELD_WAKES,
    FIELDS
};

extern const char *const field_names[FIELDS + 1];

struct laser_layout {
    const char *name;
    const struct reading *name_reading, *current, *limit[LIMITS];
    bool each_row; /* every row below the device's index is a laser */
    bool optional;
};

/* Where a laser_reading was read, so that `lifetimectl probe` can show its OIDs. */
struct laser_source {
    const struct laser_layout *layout;
    struct oid index;
};

struct trap_layout {
    struct oid oid;
    LIST(int) index;  /* the columns whose values, in a trap, are the arcs of the device's index */
    enum state state; /* that the trap means; unknown if it means none by itself */
    enum answer end_of_life;
    bool any_card; /* it may be about something that is no device here */
};

/* One entry of a profile's `devices`: a table of devices, or one device made of scalars. */
struct layout {
    enum kind kind;
    const char *prefix;  /* put before the index in a device's id */
    size_t index_length; /* arcs of an index that name the device */
    LIST(int) anchors;   /* the columns whose rows are devices */
    LIST(struct condition) filters;
    LIST(int) columns; /* all that it reads */

    const struct state_rule *state;
    bool state_from_current; /* where the agent has no state value */
    bool currents_often;     /* they are read with every poll, since they are the state */
    bool restart_is_cycle;
    double dark_input; /* dBm below which there is no light at the input */

    const struct reading *field[FIELDS];
    const struct condition *end_of_life;
    LIST(struct laser_layout) lasers;
    LIST(struct trap_layout) traps;
};

struct detection {
    LIST(struct oid) object_ids;  /* sysObjectID starts with one of these */
    const regex_t *description;   /* sysDescr matches */
    LIST(struct column) present;  /* one of these has a row */
    LIST(struct column) absent;   /* none of these has */
    LIST(const char *) yields_to; /* none of these profiles matches */
};

struct profile {
    const char *name;
    struct place place;
    uint64_t fingerprint; /* of what its file says */
    bool detectable;
    struct detection detect;
    LIST(struct column) columns;
    LIST(struct layout) layouts;
};

/* The profile lives in the arena, as the document must. NULL on a fault. */
const struct profile *profile_parse(const struct yaml *document, struct arena *arena,
                                    struct diag *err);

#endif
