/* stage.h: a scratch database in which an import's rows are sorted and checked. The store then
 * takes all of it in one transaction. For one thread, which need not be the loop's. */
#ifndef STAGE_H
#define STAGE_H
#include "model/import_record.h"
#include "text/diag.h"

struct stage;

struct stage *stage_create(const char *path, struct diag *err);

int stage_add_record(struct stage *stage, const struct import_record *record, struct diag *err);
void stage_drop_records(struct stage *stage);

/* Gives them back by device and time, states first. The text lasts until the next call. */
bool stage_next_record(struct stage *stage, struct import_record *record, struct diag *err);

void stage_add_span(struct stage *stage, int64_t stay, enum source source, const struct span *span,
                    struct diag *err);
void stage_add_reading(struct stage *stage, int64_t stay, const char *laser,
                       const struct import_record *record, bool resting, struct diag *err);

/* Of the last n readings, those after that time were not at rest after all. Gives how many. */
int64_t stage_wake_readings(struct stage *stage, int64_t n, int64_t after, struct diag *err);

/* Closes it. Returns 0, or -1 if there has been any fault. */
int stage_finish(struct stage *stage, struct diag *err);

#endif
