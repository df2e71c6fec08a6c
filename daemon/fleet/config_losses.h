/* config_losses.h: notices when a new config takes much of the fleet out of sight.
 *
 * A loss stands until the config makes it good or an operator accepts it. What is needed to know
 * that after a restart is recorded as the parameter "config losses". */
#ifndef CONFIG_LOSSES_H
#define CONFIG_LOSSES_H
#include "fleet/fleet.h"

/* A model that has left the config while devices used it. */
struct lost_model {
    char *name;
    size_t devices;
    char *example; /* the id of one of the devices */
};

/* Zeroed, it holds no loss. */
struct config_losses {
    size_t agents_before; /* 0 unless fewer than half of so many agents are left */
    size_t agents;
    VEC(struct lost_model) models;
};

/* Puts the config in force as edit_config does, and fills in the losses that then stand. */
void config_losses_apply(struct config_losses *losses, struct fleet *fleet,
                         const struct config *config, int64_t now);

/* Records that the losses are meant, and empties them. */
void config_losses_accept(struct config_losses *losses, struct fleet *fleet, int64_t now);

void config_losses_free(struct config_losses *losses);

#endif
