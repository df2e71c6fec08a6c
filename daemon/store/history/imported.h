/* imported.h: reads those of a laser's imported readings that are wear.
 *
 * An import leaves out the readings that it can tell were taken at rest. But the states may arrive
 * in a later file than the readings, so stored readings are judged again whenever they are read.
 * This is the only place that does so. */
#ifndef IMPORTED_H
#define IMPORTED_H
#include "model/timeline.h"
#include "store/database.h"

struct imported_reading {
    int64_t time;
    double current;
    double temperature, power, input_power; /* NAN if the file had none. */
};

/* The members are private. */
struct imported_reader {
    struct database *db;
    int64_t unit;
    struct statement *rows;
    VEC(struct interval) rests; /* When readings are not wear. In order, and not overlapping. */
    bool rests_loaded;
    bool ok;
};

/* Starts at the oldest reading. The laser's name must last until imported_end, which must be
 * called. */
void imported_begin(struct imported_reader *reader, struct database *db, int64_t unit,
                    const char *laser);

/* Gives the next reading that is wear. Returns false at the end, or on an error. */
bool imported_next(struct imported_reader *reader, struct imported_reading *reading);

/* Frees the reader, which need not have reached the end. Returns false if there was an error. */
bool imported_end(struct imported_reader *reader);

#endif
