/* inventory.h: reads agents from a CSV file, in our own format or as NetBox or LibreNMS
 * export devices. */
#ifndef INVENTORY_H
#define INVENTORY_H
#include "config/config.h"

/* Adds an agent for each row. A column that is not an agent setting becomes a label, unless it is
 * about SNMP or looks like a secret. The config's credentials, profiles and models must be loaded.
 */
void inventory_load(struct config *config, const char *path, struct diag *err);

#endif
