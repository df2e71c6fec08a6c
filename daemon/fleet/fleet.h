/* fleet.h: every agent, device and unit that is known, as it stands now.
 *
 * A device is a position; a unit is the physical thing in it, and owns the history. Nothing here
 * is freed while the daemon runs, so pointers stay good. The fleet does no I/O: what must be
 * stored is listed in its journal, and the time is an argument.
 *
 * Each byte of a device, a unit or a laser is a megabyte in a large fleet. */
#ifndef FLEET_H
#define FLEET_H
#include <math.h>

#include "base/index.h"
#include "config/config.h"
#include "model/observation.h"
#include "model/laser_forecast.h"
#include "model/timeline.h"
#include "model/wear.h"

enum { MISSES_UNTIL_UNREACHABLE = 3 };

struct agent {
    int64_t key; /* in the store */
    char *name;
    const struct agent_config *config;   /* NULL if it is no longer configured */
    const struct hardware *model[KINDS]; /* as it is, or last was, configured */
    VEC(struct device *) devices;

    /* Units age by this clock, which runs only from one answered poll to the next. So silence
     * costs no work for each device, and cannot be taken for sleep. */
    int64_t heard_total;
    int64_t heard_since, heard_until; /* the latest unbroken run of answers */
    bool listening;                   /* that run is still open */
    int64_t observed_at;              /* when all of its devices were last looked at */
    unsigned misses;                  /* polls in a row without an answer */
    unsigned polls;                   /* answered */

    double uptime; /* sysUpTime, or NAN */
    int64_t uptime_at, restarts;
    bool restarted; /* since its devices were last observed */

    bool elsewhere;   /* another shard polls it now */
    bool end_of_life; /* a trap said so of one of its lasers, but not of which */

    char *last_error;
    char *settings; /* as JSON: those of the config that bear on its devices' figures */
    char *profiles; /* their names, parted by newlines */
    int64_t poll_duration, overruns;
    bool dirty, dirty_full; /* the second, if more than its clocks must be saved */
};

struct device {
    char *description;
    struct agent *agent;
    struct unit *unit;   /* never NULL */
    struct notes *notes; /* NULL for most */
    int64_t last_seen;   /* once it is no longer present */
    int64_t gone_since;  /* when its row vanished, or NEVER */
    uint32_t key;
    unsigned poll; /* the agent's last one that listed it */
    uint8_t kind;
    bool present : 1; /* it has a state or a reading: something is there and working */
    bool retired : 1;
    bool dirty : 1, to_review : 1, forecast_wanted : 1;
    char id[];
};

/* One laser's readings on one day, as sums. */
struct daily_sums {
    int32_t day; /* since 1970 */
    uint32_t readings, temperatures, powers;
    float least, most;
    double current;
    float temperature, power, hour; /* Celsius, dBm out, and hours after midnight */
};

/* The median of a laser's first readings, and the conditions at that time. */
struct baseline {
    float current, temperature, power;
};

struct laser {
    const char *name;        /* the fleet's */
    struct daily_sums *sums; /* since it was last saved, or NULL */
    float *reported;         /* the device's own limits; NULL for most */
    struct wear wear;
    struct baseline first;
    struct laser_forecast forecast;
    float current;      /* the latest, lit or not */
    uint8_t poll_boost; /* how many times as often as usual it should be read */
    bool percent;
    bool polled; /* it was seen lit, which outranks any imported reading */
};

static inline float laser_reported(const struct laser *laser, enum limit limit)
{
    return laser->reported ? laser->reported[limit] : NAN;
}

/* A unit's own counters, between one reading of them and the next. */
struct counting {
    struct counters last;
    int64_t read_at;
    struct ledger ledger;         /* the unit's, at that time */
    int64_t owed_sleep, owed_off; /* counted but not yet booked; or, below 0, the reverse */
    bool was_resting;
    struct span open; /* grows until the day or the state changes */
    bool state_changed, open_has_change;
};

struct mean {
    float value;
    uint32_t n;
};

struct unit {
    uint32_t key;
    uint32_t forecast_hour; /* since 1970 */
    char *serial;           /* NULL if none is known */
    struct device *device;  /* NULL once it is taken out */
    int64_t first_seen;
    int64_t moved;     /* when it was last put in or taken out */
    int64_t installed; /* if it was seen to arrive */

    struct ledger ledger; /* up to the moment when its agent's heard_total was `mark` */
    int64_t agent_clock_at_update;
    struct ledger expired; /* what had been observed by expired_until: no longer recent */
    int64_t expired_until;
    struct counting *counting;
    int64_t recheck_at; /* imported history reaches so far, which polls have yet to pass */

    struct laser *lasers;
    float temperature, input_power, output_power, operating_hours;
    struct mean warm, cool; /* temperature when on, and when asleep */
    uint8_t n_lasers, kind;
    uint8_t state, last_known;   /* enum state */
    bool end_of_life : 1;        /* by its own report */
    bool needs_rebuild : 1;      /* history was imported that its ledger does not yet hold */
    bool closed : 1;             /* its serial is another's now, so it cannot come back */
    bool dirty : 1, waiting : 1; /* it is in the journal's `units`, or its `unhurried` */
    bool dirty_full : 1;         /* more than its state and its ledger must be saved */
};

struct replacement {
    int64_t time;
    struct device *device;
    struct unit *old, *fresh;
    bool failed;
    const char *actor, *reason; /* NULL if a new serial showed it */
    const char *model;          /* of the old unit; the position's may change */
};

struct transition {
    int64_t unit, time;
    enum state state;
};

struct silence {
    int64_t agent;
    struct interval interval;
};

struct placement {
    int64_t unit, device, start, end; /* the end is NEVER while it lasts */
};

struct unit_span {
    int64_t unit;
    struct span span;
};

struct unit_sums {
    int64_t unit;
    const char *laser;
    struct daily_sums sums;
};

struct audit_event {
    int64_t time;
    const char *type; /* a constant */
    char *resource, *actor, *text;
    int64_t alarm; /* the id of the one that it befell, or 0 */
    char *data;    /* The facts of the event as a JSON object, or NULL. */
};

struct staged_placement {
    int64_t placement, unit;
};

struct deferred_unit {
    struct unit *unit;
    int64_t since;
};

/* What has changed since the store last took it. */
struct journal {
    VEC(struct agent *) agents;
    VEC(struct device *) devices;
    VEC(struct unit *) units;
    VEC(struct deferred_unit) deferred; /* units with new readings only, oldest first */
    size_t deferred_taken;
    size_t outdated; /* the first so many units were saved under other parameters */
    VEC(struct transition) transitions;
    VEC(struct silence) silences;
    VEC(struct placement) placements;
    VEC(struct unit_span) spans;
    VEC(struct unit_sums) daily_sums;
    VEC(struct audit_event) events;
    char *stage; /* the path of an import's rows, and whose they are: */
    VEC(struct staged_placement) staged_placements;
    VEC(size_t) replacements; /* positions in the fleet's list */
};

/* A model, or another part of the config that figures rest on, as it was last in force. */
struct parameter {
    const char *name;
    char *value; /* JSON */
    bool dirty;
};

/* Sums what the store holds of a unit, as timeline_sum does, with counter spans that it lacks. */
typedef bool history_reader(void *context, const struct unit *unit, const struct span *latest,
                            size_t n, struct interval window, int64_t step, struct ledger *sums);

struct fleet {
    const struct config *config;
    VEC(struct agent *) agents; /* each of the three at its key less one */
    VEC(struct device *) devices;
    VEC(struct unit *) units;
    VEC(struct replacement) replacements;
    VEC(struct parameter *) parameters;
    struct table parameters_by_name, agents_by_name, names;
    struct index devices_by_id, units_by_serial;
    struct arena arena, positions; /* devices lie together, which makes going through them quick */
    struct journal journal;
    VEC(struct device *) to_review; /* whose alarms may have to change */

    history_reader *read_history;
    void *history_context;
};

void fleet_free(struct fleet *fleet);

/* Ties agents to their settings, adding new ones. The config must last until the next call. */
void fleet_configure(struct fleet *fleet, const struct config *config);

/* These make an object with nothing known of it. The store uses them for loading too. */
struct agent *fleet_add_agent(struct fleet *fleet, const char *name);
struct device *fleet_add_device(struct fleet *fleet, struct agent *agent, const char *id,
                                enum kind kind);
struct unit *fleet_add_unit(struct fleet *fleet, enum kind kind, int64_t now);
struct laser *fleet_add_laser(struct fleet *fleet, struct unit *unit,
                              const char *name); /* NULL if too many */
void fleet_put_replacement(struct fleet *fleet, struct replacement replacement,
                           size_t at);                                    /* or appends */
struct parameter *fleet_parameter(struct fleet *fleet, const char *name); /* or finds it */
void fleet_set_reported(struct fleet *fleet, struct laser *laser, enum limit limit,
                        double value); /* unless NAN */
void fleet_set_serial(struct fleet *fleet, struct unit *unit, const char *serial);

struct device *fleet_find_device(const struct fleet *fleet, const char *id);

/* The oldest unit with the serial, or the next one after `after`. NULL if there is none. */
struct unit *fleet_find_unit(const struct fleet *fleet, const char *serial,
                             const struct unit *after);

/* Each notes that the object, or a part of it, must be saved. */
void fleet_touch_agent(struct fleet *fleet, struct agent *agent);
void fleet_touch_clocks(struct fleet *fleet, struct agent *agent);
void fleet_touch_device(struct fleet *fleet, struct device *device);
void fleet_touch_unit(struct fleet *fleet, struct unit *unit);
void fleet_touch_books(struct fleet *fleet, struct unit *unit);
void fleet_touch_readings(struct fleet *fleet, struct unit *unit, int64_t now);

void fleet_ask_review(struct fleet *fleet, struct device *device);

/* Records an event, and gives it for the caller to add to. A NULL actor is the daemon itself. */
struct audit_event *fleet_record(struct fleet *fleet, int64_t now, const char *type,
                                 const char *resource, const char *actor, const char *format, ...)
    PRINTF_LIKE(6, 7);

/* Moves a laser's tally to the journal. */
void fleet_close_tally(struct fleet *fleet, const struct unit *unit, struct laser *laser);

/* Empties the journal, but for the units that are in no hurry. */
void fleet_clear_journal(struct fleet *fleet);

#endif
