/* topology.h: where the amplifiers and the depots of the replacement study are. */
#ifndef TOPOLOGY_H
#define TOPOLOGY_H
#include "sim/equipment.h"
#include "text/yaml.h"

struct hut {
    size_t link;
    const char *name;
    double latitude, longitude;
};

struct fibre {
    const char *name;
    double km;
    size_t first, n; /* its huts */
};

struct topology {
    VEC(struct fibre) links;
    VEC(struct hut) huts;
    VEC(struct sim_depot) depots;
};

/* Merkle's: twelve amplifiers on 1,000 km, and a depot at 520 km. The text lives in the arena. */
void topology_of_link(struct topology *topology, struct arena *arena);

/* From CSV files of sites (site, latitude, longitude) and of links (from, to, km). Without names
 * of sites for the depots, they are the two that are nearest to all. */
int topology_load(struct topology *topology, const char *sites, const char *links,
                  const struct yaml *depots, struct arena *arena, struct diag *err);

void topology_free(struct topology *topology);

#endif
