/* shelves.h: periods in which some alarms are tracked as usual, but nobody is notified of them. */
#ifndef SHELVES_H
#define SHELVES_H
#include "alarm/alarms.h"

struct shelf {
    int64_t id; /* Counts from 1. */

    /* An alarm is on the shelf if it meets all of the criteria that are not NULL. */
    const char *device;
    const char *agent;
    const char *type;
    struct label label;

    int64_t from;
    int64_t until;
    const char *actor;
    const char *reason;
    const char *ended_by; /* Who ended the shelf early, or NULL. */
    bool dirty;
};

/* Copies the shelf with its strings, and gives it an id. The store uses this for loading too. */
struct shelf *shelves_add(struct alarms *alarms, struct shelf shelf);

/* These two are an operator's actions. Each enters the audit trail, and takes effect at once. */
struct shelf *shelves_open(struct alarms *alarms, struct shelf shelf, int64_t now);
void shelves_end(struct alarms *alarms, struct shelf *shelf, const char *actor, int64_t now);

/* Gives the shelf other criteria, because their device or agent has a new id. Each may be NULL. */
void shelves_move(struct alarms *alarms, struct shelf *shelf, const char *device, const char *agent,
                  int64_t now);

/* A large jump of the clock ends no shelf until the jump has lasted. */
bool shelves_has_ended(const struct alarms *alarms, const struct shelf *shelf, int64_t now);

/* Works out which shelves are in force now. If that has changed, the alarms are redistributed, and
 * the result is true. */
bool shelves_advance(struct alarms *alarms, int64_t now);

/* Returns the shelf in force that holds the alarm for the longest, or NULL. */
const struct shelf *shelves_find(const struct alarms *alarms, const struct alarm *alarm);

#endif
