/* lasers.h: a unit's laser readings, and the limits that they are held against. */
#ifndef LASERS_H
#define LASERS_H
#include "fleet/fleet.h"
#include "model/forecast.h"

enum origin { ORIGIN_NONE, ORIGIN_OVERRIDE, ORIGIN_MODEL, ORIGIN_DEVICE, ORIGIN_LEARNED, ORIGINS };

extern const char *const origin_names[ORIGINS];

struct limits {
    double value[LIMITS]; /* NAN where there is none */
    enum origin origin[LIMITS];
};

struct limits lasers_limits(const struct fleet *fleet, const struct device *device,
                            const struct laser *laser);

/* The same, but with none learned. The overrides may be NULL. */
struct limits lasers_stated(const struct hardware *overrides, const struct hardware *model,
                            const struct laser *laser);
struct limits lasers_stated_for(const struct fleet *fleet, const struct device *device,
                                const struct laser *laser);

struct laser *lasers_find(const struct unit *unit, const char *name);

/* From now until the threshold or the max: 0 once it is reached, NAN for never or not known. */
double lasers_hours_to(const struct laser *laser, enum limit limit, enum quantile quantile,
                       int64_t now);

/* True if a forecast was made for another threshold than the one that is stated now. */
bool lasers_outdated(const struct fleet *fleet, const struct device *device);

/* Takes the latest of all imported readings, newest first. */
void lasers_restate(struct laser *laser, const float latest[WEAR_RUN]);

/* True if its current, as far as that can be compared with its first, has reached the limit. */
bool lasers_reached_learned(const struct unit *unit, const struct laser *laser, double limit);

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
