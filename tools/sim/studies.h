/* studies.h: the papers' case studies. docs/studies.md describes them.
 *
 * Each reads its options, adds its devices to the world, and gives its results. It gives NULL, with
 * a fault recorded, if an option is wrong. */
#ifndef STUDIES_H
#define STUDIES_H
#include "config/config.h"
#include "sim/equipment.h"
#include "text/json.h"

struct inquiry {
    struct world *world;
    const struct yaml *options;
    const struct config *defaults;
    struct diag *err;
};

json_t *study_backbone(const struct inquiry *inquiry);
json_t *study_cellular(const struct inquiry *inquiry);
json_t *study_access(const struct inquiry *inquiry);
json_t *study_replacement(const struct inquiry *inquiry);

/* The 1,000 km link, left alone until an amplifier is well past its threshold. */
void study_neglected_link(struct world *world);

double study_number(const struct inquiry *inquiry, const char *key, double fallback, double least,
                    double most);

/* Sums up the traces of the world's devices that have this model of the catalogue. */
json_t *study_books(const struct inquiry *inquiry, const char *model, const struct costs *costs);

void study_print_sleep(const json_t *results);
void study_print_replacement(const json_t *results);

#endif
