/* lasers.h: a unit's laser readings, and the limits that the readings are held against. */
#ifndef LASERS_H
#define LASERS_H
#include "fleet/private.h"
#include "fleet/status.h"

/* Returns the unit's laser of that name, or NULL. */
struct laser *lasers_find(const struct unit *unit, const char *name);

bool lasers_any_failed(const struct unit *unit);

/* Takes each limit from the overrides, else from the model, else from the device's own report.
 * The overrides may be NULL. */
struct limits lasers_merge_limits(const struct hardware *overrides, const struct hardware *model,
                                  const struct laser *laser);

/* Returns the limits that are stated for the laser in that position. */
struct limits lasers_stated_limits(const struct fleet *fleet, const struct device *device,
                                   const struct laser *laser);

/* Returns the stated limits, with learned limits in the gaps. */
struct limits lasers_limits(const struct fleet *fleet, const struct device *device,
                            const struct laser *laser);

/* These three give the members of struct laser_status that have the same names. */
double lasers_hours_to(const struct laser *laser, enum limit limit, enum quantile quantile,
                       int64_t now);
double lasers_comparable_current(const struct unit *unit, const struct laser *laser);
bool lasers_forecast_is_outdated(const struct fleet *fleet, const struct device *device,
                                 const struct laser *laser);

/* Returns the state that the currents show, for a device that has no state object. */
enum state lasers_infer_state(const struct fleet *fleet, const struct device *device,
                              const struct observation *observation);

/* Takes the observation's laser readings. The unit's state must be up to date. */
void lasers_observe(struct fleet *fleet, struct device *device,
                    const struct observation *observation, int64_t now);

/* Takes each laser's latest readings from the imported history, unless a poll has seen the laser
 * lit. Returns 0, or -1 if the store cannot be read. */
int lasers_rebuild(struct fleet *fleet, struct unit *unit);

/* Holds the latest readings against the limits. Call this when the limits may have changed. */
void lasers_judge(struct fleet *fleet, struct device *device);

/* Returns how soon the unit's currents should be read again. */
int64_t lasers_read_interval(const struct unit *unit, const struct poll_settings *poll);

#endif
