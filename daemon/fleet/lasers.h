/* lasers.h: a unit's lasers, their limits, and how their readings stand against the limits. */
#ifndef LASERS_H
#define LASERS_H
#include "fleet/private.h"
#include "fleet/status.h"

/* Returns the unit's laser of that name, else the one that first had that name, else NULL. */
struct laser *lasers_find(const struct unit *unit, const char *name);

/* Returns the laser whose rows have that name in the store, or NULL. */
struct laser *lasers_find_by_history(const struct unit *unit, const char *name);

bool lasers_any_failed(const struct unit *unit);

/* Takes each limit from the overrides, else from the model, else from the device's own report.
 * A reported limit that is doubted is left out. The overrides may be NULL. */
struct limits lasers_merge_limits(const struct hardware *overrides, const struct hardware *model,
                                  const struct laser *laser);

/* Returns the limits that are stated for the laser in that position. */
struct limits lasers_stated_limits(const struct fleet *fleet, const struct device *device,
                                   const struct laser *laser);

/* Returns the stated limits, with learned limits in the gaps. */
struct limits lasers_limits(const struct fleet *fleet, const struct device *device,
                            const struct laser *laser);

/* Returns the stated limits that a forecast may use. All are NAN if the limits are doubted. */
const double *lasers_usable_limits(const struct laser *laser, const struct limits *stated);

/* These two give the members of struct laser_status that have the same names. */
double lasers_hours_to(const struct laser *laser, enum limit limit, enum quantile quantile,
                       int64_t now);
bool lasers_forecast_is_outdated(const struct fleet *fleet, const struct device *device,
                                 const struct laser *laser);

/* Returns why the laser's readings or limits are not believed, or DOUBT_NONE. */
enum doubt lasers_doubt(const struct laser *laser);

/* Returns a limit that the device reports, that is doubted, and that no stated limit outranks.
 * Returns LIMITS if there is none. `stated` comes from lasers_stated_limits. */
enum limit lasers_doubted_limit(const struct laser *laser, const struct limits *stated);

/* Judges one laser after a reading. `before` is its wear state from before that reading. */
void lasers_judge_one(struct fleet *fleet, struct device *device, struct laser *laser,
                      struct wear before);

/* Holds the latest readings against the limits. Call this when the limits may have changed. */
void lasers_judge(struct fleet *fleet, struct device *device);

/* Returns how soon the unit's currents should be read again. */
int64_t lasers_read_interval(const struct unit *unit, const struct poll_settings *poll);

#endif
