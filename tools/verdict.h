/* verdict.h: prints whether sleep mode pays, from the JSON that report.h builds.
 * lifetimectl and lifetime-sim share this code, so that their results look the same. */
#ifndef VERDICT_H
#define VERDICT_H
#include "print.h"

/* Adds the savings, the costs and the advice of a `cost` object to a two-column table. */
void verdict_add_cost(struct print_table *table, const json_t *cost);

/* Prints the summary of a set of devices, with a histogram of their efficient areas. */
void verdict_print_summary(const json_t *summary);

/* Prints a table with a row for each summary in the array. Each summary has a `name`. */
void verdict_print_groups(const json_t *groups);

#endif
