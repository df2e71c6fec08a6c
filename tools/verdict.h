/* verdict.h: "does sleep pay?" as people read it, from the JSON of report.h. */
#ifndef VERDICT_H
#define VERDICT_H
#include "print.h"

/* Adds the money and the advice to a table of pairs. */
void verdict_add_cost(struct print_table *table, const json_t *cost);

void verdict_print_summary(const json_t *summary);

/* A row for each of an array of summaries that have a `name`. */
void verdict_print_groups(const json_t *groups);

#endif
