/* shelves.h: times in which some alarms are followed as ever, but nobody is told of them. */
#ifndef SHELVES_H
#define SHELVES_H
#include "alarm/alarms.h"

/* An alarm is on it if it meets all of the criteria that are not NULL. */
struct shelf {
    int64_t id;
    const char *device, *agent, *type;
    struct label label;
    int64_t from, until;
    const char *actor, *reason, *ended_by;
    bool dirty;
};

/* Copies it, and gives it an id. The store uses it for loading too. */
struct shelf *shelves_add(struct alarms *alarms, struct shelf shelf);

/* An operator's actions. Each is recorded, and takes effect at once. */
struct shelf *shelves_open(struct alarms *alarms, struct shelf shelf, int64_t now);
void shelves_end(struct alarms *alarms, struct shelf *shelf, const char *actor, int64_t now);

/* Works out which are in force. True if that has changed. */
bool shelves_advance(struct alarms *alarms, int64_t now);

/* Of those in force that the alarm belongs on, the last to end; or NULL. */
const struct shelf *shelves_find(const struct alarms *alarms, const struct alarm *alarm);

void shelves_free(struct alarms *alarms);

#endif
