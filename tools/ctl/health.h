/* health.h: prints the health of devices, from the JSON of the API. */
#ifndef CTL_HEALTH_H
#define CTL_HEALTH_H
#include "print.h"

/* Returns the tint for a health such as "replace". */
enum tint health_tint(const char *health);

/* Adds a row that counts the devices by health to a two-column table. */
void health_add_counts(struct print_table *table, const json_t *counts);

/* Adds the rows for a `coverage` object to a two-column table. */
void health_add_coverage(struct print_table *table, const json_t *coverage);

/* Prints a table that counts the devices of each group by health. */
void health_print_groups(const json_t *groups);

#endif
