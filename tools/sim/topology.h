/* topology.h: the locations of the amplifiers and the depots in the replacement study.
 * Names are allocated in the caller's arena. */
#ifndef TOPOLOGY_H
#define TOPOLOGY_H
#include "sim/equipment.h"
#include "text/yaml.h"

/* The site of one amplifier. */
struct hut {
    size_t link; /* An index into the topology's links. */
    const char *name;
    double latitude, longitude;
};

struct fibre {
    const char *name;
    double km;
    size_t first, n; /* The link's huts, as a range of the topology's huts. */
};

struct topology {
    VEC(struct fibre) links;
    VEC(struct hut) huts;
    VEC(struct sim_depot) depots;
};

/* Builds the link of Merkle 2010: twelve amplifiers on 1,000 km, and a depot at 520 km. */
void topology_of_link(struct topology *topology, struct arena *arena);

/* Reads CSV files of sites (site, latitude, longitude) and of links (from, to, km). `depots` is a
 * comma-separated list of sites. If it is NULL, the depots are the two sites that minimise the sum
 * of the distances from each site to its nearest depot. Returns 0, or -1 with an error recorded. */
int topology_load(struct topology *topology, const char *sites, const char *links,
                  const struct yaml *depots, struct arena *arena, struct diag *err);

/* Frees the lists, but not the names. */
void topology_free(struct topology *topology);

#endif
