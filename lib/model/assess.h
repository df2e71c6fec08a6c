/* assess.h: everything that a laser's history says about its wear, in one call. */
#ifndef ASSESS_H
#define ASSESS_H
#include "model/peers.h"

/* Replaces *assessment, which must hold the previous one. A flag or a sign that was set before
 * needs less to stay set. peers_learn must have been called, with or without peers. */
void assess(const struct laser_record *record, const struct peers *peers,
            struct assessment *assessment);

#endif
