/* manifest.h: what a file of history holds, apart from its rows, which are staged on disk. The
 * manifest grows with the number of devices, and not with the number of rows. */
#ifndef MANIFEST_H
#define MANIFEST_H
#include <stdatomic.h>
#include <stdio.h>

#include "config/config.h"
#include "import/aliases.h"
#include "model/import_record.h"

/* A value that describes a device, and the time of the row that gave it. Where rows disagree, the
 * latest one holds. */
struct described {
    const char *text;
    int64_t time;
};

struct listed_device {
    const char *id;
    int64_t number; /* The device's index in the manifest. */
    struct described kind;
    struct described overrides;
    struct described *labels; /* One for each of the manifest's `label_keys`. */
    int64_t installed;
    bool is_new;              /* The fleet did not know the device. The importer sets this. */
    const char *other_serial; /* A serial that the known device has never had. The same holds. */
    VEC(struct imported_placement) placements; /* In order of time. */
};

/* The time of a replacement that was on record before the import. */
struct known_swap {
    int64_t time;
    const char *serial;            /* The serial of both units if they share it, or NULL. */
    const struct known_swap *next; /* The same device's other replacements, in no order. */
};

struct manifest {
    /* The caller sets these, and zeroes the rest. */
    FILE *stream;
    const char *name;
    const char *zone;         /* NULL for UTC. */
    int date_order;           /* enum date_order, or -1 to work it out from the file. */
    const char **models;      /* The names of the known models. The list ends with NULL. */
    struct table known_swaps; /* By the device's id. */
    struct aliases *aliases;  /* May be NULL. manifest_free frees these. */
    int64_t now;
    bool clock_in_doubt; /* `now` may be wrong. */
    const atomic_bool *cancelled;

    /* manifest_read sets these. */
    VEC(struct listed_device *) devices;
    VEC(const char *) label_keys;
    VEC(const char *) ignored; /* The headings of the columns that were not understood. */
    atomic_llong rows;         /* The loop reads this while the import runs. */
    int64_t states;
    int64_t counters;
    int64_t readings;         /* The readings that are wear, or are doubted. */
    int64_t resting_readings; /* The readings that were dark, or were taken at rest. */
    int64_t first;            /* The time that the rows cover. */
    int64_t last;
    struct arena arena;
};

/* Reads and checks the whole file, and stages its rows in a new database at `stage_path`. This may
 * run on any thread. Returns 0 or -1. */
int manifest_read(struct manifest *manifest, const char *stage_path, struct diag *err);

/* Also closes the stream. */
void manifest_free(struct manifest *manifest);

#endif
