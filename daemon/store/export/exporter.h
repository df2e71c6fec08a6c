/* exporter.h: what the parts of the export share. Private to them. */
#ifndef EXPORTER_H
#define EXPORTER_H
#include "store/database.h"
#include "store/export/export.h"
#include "text/records.h"

struct exporter {
    const struct export *export;
    struct database db;
    struct records out;
    bool ok;
};

/* The columns of each row of exporter_units. */
enum unit_column {
    UNIT_ID,
    UNIT_DEVICE,
    UNIT_SERIAL,
    UNIT_KIND,
    UNIT_MODEL,
    UNIT_INSTALLED,
    UNIT_FIRST,
    UNIT_LAST,
    UNIT_AF_SLEEP,
    UNIT_CHI,
    UNIT_SINCE, /* 0 in its first position */
    UNIT_UNTIL  /* null in its last */
};

/* Every unit that is asked for, once for each position that it has been in, and in their order. */
sqlite3_stmt *exporter_units(struct exporter *e);

void exporter_begin(struct exporter *e, const char *const *names);

/* The topics that go through each unit's past. They are in past.c. */
void exporter_states(struct exporter *e);
void exporter_readings(struct exporter *e);
void exporter_daily(struct exporter *e);

#endif
