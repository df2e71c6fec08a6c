/* manifest.h: what a file of history holds, apart from the rows themselves, which are staged on
 * disk. Its size follows the number of devices, not of rows. */
#ifndef MANIFEST_H
#define MANIFEST_H
#include <stdatomic.h>
#include <stdio.h>

#include "config/config.h"
#include "model/wear.h"

struct listed_laser {
    const char *name;
    struct wear wear; /* of the readings in the file */
    float current;    /* the last of them, and when and where it is given */
    int64_t time;
    unsigned line;
};

/* A time in which one unit was in a position. Staged rows name it by its number. */
struct stay {
    int64_t number;
    const char *serial, *model; /* NULL if not given */
    bool shared;                /* the file shows that serial in two positions at once */
    int64_t first, last;
    enum state state; /* the last one given */
    double temperature, power;
    VEC(struct listed_laser) lasers;
};

/* Where rows disagree on a description, the latest holds. */
struct described {
    const char *text;
    int64_t time;
};

struct listed_device {
    const char *id;
    int64_t number;
    struct described kind, overrides;
    struct described *labels; /* one for each of the manifest's label_keys */
    int64_t installed;
    VEC(struct stay) stays; /* in order of time */
};

/* A replacement that is on record. */
struct handover {
    int64_t time;
    const struct handover *next; /* of the same device, in no order */
};

struct manifest {
    /* Given: */
    FILE *stream;
    const char *name, *zone;
    int date_order; /* enum date_order, or -1 to work it out */
    const char **models;
    struct table handovers; /* by the device's id */
    int64_t now;
    const atomic_bool *cancelled;

    /* Found: */
    VEC(struct listed_device *) devices;
    VEC(const char *) label_keys, ignored; /* the columns that mean nothing to us */
    atomic_llong rows;
    int64_t states, readings, counters, resting_readings, first, last;
    struct arena arena;
};

/* Reads and checks the whole file, and stages its rows at the path. Returns 0 or -1.
 * It may change the process's time zone, so only one may run at a time. */
int manifest_read(struct manifest *manifest, const char *stage_path, struct diag *err);
void manifest_free(struct manifest *manifest);

#endif
