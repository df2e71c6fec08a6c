/* serve.h: puts a simulated world on loopback, one UDP port for each site. */
#ifndef SERVE_H
#define SERVE_H
#include "sim/equipment.h"
#include "text/diag.h"

/* Uses ports from `first_port` up, or any that are free if that is 0. Once they are open it
 * writes a config for lifetimed, if a path is given. Serves until SIGINT or SIGTERM. */
int serve(struct world *world, unsigned first_port, const char *config_path, struct diag *err);

#endif
