/* exporter.h: what export.c and history.c share. Private to them. */
#ifndef EXPORTER_H
#define EXPORTER_H
#include "model/acceleration.h"
#include "store/database.h"
#include "store/export/export.h"
#include "text/records.h"

/* An SQL expression for when the unit `u` was installed: as seen, or else as the settings of its
 * agent `a` state. */
#define INSTALLED_SQL                                                                              \
    "ifnull(u.installed, 1000 * strftime('%s', json_extract(a.settings, '$.installed')))"

struct exporter {
    const struct export_request *export;
    struct database db;
    struct records out;
    bool ok; /* No query has failed. */
};

/* Starts the output. The list of column names ends with NULL, and must last until the last row. */
void exporter_begin(struct exporter *e, const char *const *names);

/* Returns false for a database of release 0.1.0. A bundle is verified by its bytes, so the exports
 * of such a database must lack the columns that were added later. */
bool exporter_has_later_columns(const struct exporter *e);

/* Reads a unit's columns `af_sleep` and `chi`. */
struct ageing_params exporter_ageing_params(struct statement *row);

/* Writes the columns tau_sleep, f_tr and af. */
void exporter_add_sleep_figures(struct exporter *e, const struct ageing_params *params,
                                const struct ledger *ledger);

/* The topics that go through each unit's history. They are in history.c. */
void exporter_states(struct exporter *e);
void exporter_readings(struct exporter *e);
void exporter_daily(struct exporter *e);

#endif
