/* studies.h: the case studies of the papers, which docs/studies.md describes.
 *
 * A study reads its options, adds its devices to the world, and returns its results as JSON that
 * the caller owns. If an option is wrong, the study records an error and may return NULL. */
#ifndef STUDIES_H
#define STUDIES_H
#include "config/config.h"
#include "sim/equipment.h"
#include "text/json.h"

struct study_context {
    struct world *world;
    const struct yaml *options;    /* The command-line options, as a map. */
    const struct config *defaults; /* The daemon's default config, with the shipped models. */
    struct diag *err;
};

/* Amplifiers that sleep when the routing leaves their link unused. */
json_t *study_backbone(const struct study_context *context);

/* Base stations that sleep when the traffic is low. */
json_t *study_cellular(const struct study_context *context);

/* ONUs that sleep when their line is idle. */
json_t *study_access(const struct study_context *context);

/* The cost of four policies for replacing worn amplifiers. */
json_t *study_replacement(const struct study_context *context);

/* Adds the 1,000 km link, aged without maintenance until an amplifier is past its threshold. */
void study_neglected_link(struct world *world);

/* Returns a numeric option, or `fallback` if it is absent. A value out of range is an error. */
double study_number(const struct study_context *context, const char *key, double fallback,
                    double min, double max);

/* Summarises the traces of the world's devices that have the given model of the catalogue. */
json_t *study_summary(const struct study_context *context, const char *model,
                      const struct costs *costs);

/* Prints the results of the backbone, cellular or access study. */
void study_print_sleep(const json_t *results);

/* Prints the results of the replacement study. */
void study_print_replacement(const json_t *results);

#endif
