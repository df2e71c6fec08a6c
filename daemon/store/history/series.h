/* series.h: a laser's stored readings, through a connection of its own. */
#ifndef SERIES_H
#define SERIES_H
#include <stdint.h>

#include "base/vec.h"
#include "model/trend.h"

typedef VEC(struct sample) sample_list;

struct database;
struct series;

struct series *series_open(const char *path); /* NULL if it cannot be */
void series_close(struct series *series);

/* Replaces the list with the mean of each day, in hours since 1970. A day that was polled beats
 * what was imported for it. Polls began no earlier than `polled_since`. False on a fault. */
bool series_read(struct series *series, int64_t unit, const char *laser, int64_t polled_since,
                 int64_t now, sample_list *out);

/* The same, for the rest of this directory. */
bool series_read_from(struct database *db, int64_t unit, const char *laser, int64_t polled_since,
                      int64_t now, sample_list *out);

#endif
