/* inventory.h: agents from a CSV file: ours, or NetBox's export of devices. */
#ifndef INVENTORY_H
#define INVENTORY_H
#include "config/config.h"

void inventory_load(struct config *config, const char *path, struct diag *err);

#endif
