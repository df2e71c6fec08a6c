/* seals.h: events that vouch for history, one for each part of it.
 *
 * Every row belongs to a lot. Polled rows join the lot that is open, which is closed each day and
 * when the daemon stops. Each import is a lot of its own, with a negative number, and is parted
 * into periods so that it can expire bit by bit. The lot of a day's readings is the day itself. */
#ifndef SEALS_H
#define SEALS_H
#include "base/table.h"
#include "store/audit/chain.h"

#define SEAL_PERIOD "2592000000" /* 30 days */

enum sealed {
    SEALED_TRANSITIONS,
    SEALED_SILENCES,
    SEALED_STATES,
    SEALED_COUNTERS,
    SEALED_IMPORTED,
    SEALED_DAYS,
    SEALED_READINGS,
    SEALED_KINDS
};

extern const char *const sealed_names[SEALED_KINDS + 1];

struct part {
    int64_t lot, period, rows;
    char name[80];  /* "KIND/LOT/PERIOD": the seal's resource */
    char text[112]; /* what the seal says, if the rows are as they were */
    EVP_MD_CTX *hash;
};

/* A zeroed one is empty. */
struct parts {
    VEC(struct part *) all;
    struct table by_name;
    struct arena arena;
};

/* Adds the parts that the rows which meet the condition make up. False on a fault. */
bool seals_scan(struct database *db, enum sealed kind, const char *condition, struct parts *parts);
void seals_free(struct parts *parts);

/* Tasks. Their data are the time, and then: the lot; the first day, and the day after the last. */
batch_task seals_close_lot, seals_close_days;

/* A task that deletes the parts which are sealed, unaltered, and wholly before a time. Its data are
 * the time now, the kind, and that time. */
batch_task seals_expire;

#endif
