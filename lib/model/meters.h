/* meters.h: what a laser's meters measure, and what they leave unseen.
 *
 * This turns a laser's samples into the nodes that its response is fitted to. */
#ifndef METERS_H
#define METERS_H
#include "model/response.h"
#include "model/sample.h"

struct meters {
    double resolution; /* The step in which the current is reported, or 0 if that is very fine. */
    bool is_pump;      /* The laser's load may change, as channels and fibres do. */
    bool is_uncooled;
    bool has_temperature, has_output; /* Each is true if it was ever measured. */

    /* The laser is a pump, and many samples lack its output or its input. */
    bool load_unmeasured;

    /* Without a thermometer, the weather and the seasons can move the log current this far. */
    double weather, season;

    /* The laser is uncooled, has no thermometer, and has not been seen for long enough to know what
     * its summer does. */
    bool season_unknown;
};

/* Writes up to n nodes for n samples, and returns their number. There must be a sample. */
size_t meters_read(const struct sample *samples, size_t n, enum laser_class class,
                   struct meters *meters, struct response_node *out);

#endif
