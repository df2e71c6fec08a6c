/* reliability.h: what each model has been through in this network. */
#ifndef FLEET_RELIABILITY_H
#define FLEET_RELIABILITY_H
#include "fleet/fleet.h"

struct exposure {
    double devices;         /* that have it now */
    double hours, failures; /* of its units, past and present; the hours are observed ones */
    double expected;        /* failures, by its rate and each unit's AF */
    double fallback_fit;    /* the rate that stands in if it states none */
};

/* Fills in one for each of the config's models, in their order. */
void field_survey(const struct fleet *fleet, struct exposure *exposures);

#endif
