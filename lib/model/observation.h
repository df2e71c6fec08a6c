/* observation.h: what one poll or trap says about one device. A figure that was not read is NAN. */
#ifndef OBSERVATION_H
#define OBSERVATION_H
#include <stdbool.h>
#include <stddef.h>

#include "model/hardware.h"
#include "model/kind.h"
#include "model/ledger.h"

struct device;

enum answer { ANSWER_NONE, ANSWER_NO, ANSWER_YES };

enum evidence {
    EVIDENCE_NONE,    /* the state was not looked at, and stands */
    EVIDENCE_STATE,   /* `state` is the device's own word */
    EVIDENCE_CURRENT, /* there is no state object; the currents tell */
    EVIDENCE_SILENT,  /* there is no state object, and the currents may not tell */
};

struct laser_reading {
    const char *name;
    const struct laser_source *source; /* Where the observer read it. The fleet ignores this. */
    double current;
    double limit[LIMITS]; /* as the device reports them */
    bool percent;         /* the current is in %, not mA */
    bool optional;        /* not fitted, unless it is seen lit */
};

/* A device's own running totals. */
struct counters {
    double sleep, off;    /* milliseconds */
    double cycles, wakes; /* entries into any state of rest, and into any of work */
    double time_wrap;     /* where the two times start again from zero */
};

struct observation {
    /* Where the observer remembers the device. The fleet fills it in, going by `key`. */
    struct device **device;
    const char *key; /* what follows "AGENT:" in the id, or ""; needed only while *device is NULL */
    enum kind kind;

    enum evidence evidence;
    enum state state;
    bool reduced;       /* on at reduced power, so its currents are not wear */
    bool cause_unknown; /* it is down, and does not say why; so if it was off, it still is */
    bool restart_is_cycle;
    struct counters counters;

    bool has_serial; /* its profile says where one is */
    bool identified; /* and this poll looked there */
    const char *serial, *description;

    bool measured; /* the readings were due; otherwise the currents only serve as evidence */
    double temperature, input_power, output_power; /* Celsius, dBm */
    double operating_hours;
    enum answer input_lit, end_of_life;
    struct {
        struct laser_reading *at;
        size_t n;
    } lasers;
};

#endif
