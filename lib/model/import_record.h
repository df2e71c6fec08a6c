/* import_record.h: one row of a file of history. A number that it lacks is NAN. */
#ifndef IMPORT_RECORD_H
#define IMPORT_RECORD_H
#include "model/timeline.h"

enum { NO_STATE = -1 };

struct import_record {
    int64_t device; /* its position among the file's */
    int64_t time;
    unsigned line;
    int state; /* enum state, or NO_STATE */
    const char *serial, *laser;
    double current, temperature, power;
    int64_t duration, sleep_time, cycles; /* a duration of 0: it is no counter row */
    int model;                            /* its place among those that are known, from 1; or 0 */
};

#endif
