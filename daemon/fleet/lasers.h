/* lasers.h: a unit's laser readings, and the limits that they are held against. */
#ifndef LASERS_H
#define LASERS_H
#include "fleet/fleet.h"

enum origin { ORIGIN_NONE, ORIGIN_MODEL, ORIGIN_DEVICE, ORIGINS };

extern const char *const origin_names[ORIGINS];

struct limits {
    double value[LIMITS]; /* NAN where there is none */
    enum origin origin[LIMITS];
};

struct limits lasers_limits(const struct fleet *fleet, const struct device *device,
                            const struct laser *laser);

/* The state that a device's currents show, where it has no state object. */
enum state lasers_state(const struct fleet *fleet, const struct device *device,
                        const struct observation *observation);

/* Takes the readings. The unit's state must be up to date. */
void lasers_observe(struct fleet *fleet, struct device *device,
                    const struct observation *observation, int64_t now);

/* How soon the unit's currents should be read again. */
int64_t lasers_interval(const struct unit *unit, const struct poll_settings *poll);

/* Holds the latest readings against the limits in force. */
void lasers_judge(struct fleet *fleet, struct device *device);

#endif
