/* import_record.h: what a file of history says. A number that the file lacks is NAN. */
#ifndef IMPORT_RECORD_H
#define IMPORT_RECORD_H
#include "model/timeline.h"

enum { NO_STATE = -1 };

/* One row of the file. */
struct import_record {
    int64_t device; /* The device's index among those of the file. */
    int64_t time;
    unsigned line;
    int state;          /* enum state, or NO_STATE */
    const char *serial; /* NULL if the row gives none. */
    const char *laser;  /* NULL if the row gives none. */
    double current;
    double temperature;
    double power; /* The output power. */
    double input_power;

    /* These three make a counter row. The duration is 0 in any other row. */
    int64_t duration;
    int64_t sleep_time;
    int64_t cycles; /* NOT_COUNTED if the row gives none. */

    int model; /* The model's index among the known models plus 1, or 0 if the row gives none. */
};

struct imported_laser {
    const char *name;
    float current; /* The last reading, whether or not the laser was lit. */
};

/* A run of rows in which one unit was in one position. */
struct imported_placement {
    int64_t number;     /* The staged rows refer to the placement by this number. */
    const char *serial; /* NULL if no row gives one. */
    const char *model;  /* NULL if no row gives one. */
    bool serial_shared; /* The file shows the serial in two positions at once. */
    int64_t first;
    int64_t last;
    int64_t first_span; /* When its first state or counter row begins, or NEVER. */
    double temperature; /* The last reading. */
    double power;       /* The last reading of the output power. */
    double input_power; /* The last reading. */
    VEC(struct imported_laser) lasers;
};

#endif
