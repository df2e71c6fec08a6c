/* serve.h: serves a simulated world over SNMP on loopback, with one UDP port for each site. */
#ifndef SERVE_H
#define SERVE_H
#include "sim/equipment.h"
#include "text/diag.h"

/* Serves until SIGINT or SIGTERM, on ports from `first_port` up, or on any free ports if that is 0.
 * Once the ports are open, writes a config for lifetimed to `config_path`, unless that is NULL.
 * Returns 0, or -1 with an error recorded. */
int serve(struct world *world, unsigned first_port, const char *config_path, struct diag *err);

#endif
