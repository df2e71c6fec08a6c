/* status.h: what follows from a device's ledger and its model. Nothing here is stored, so a
 * changed model changes every figure at once. */
#ifndef STATUS_H
#define STATUS_H
#include "base/units.h"
#include "fleet/fleet.h"
#include "model/acceleration.h"

#define RECENT (30 * DAY)
#define SETTLED_AF (7 * DAY) /* an AF from less observed time may be far off */

/* How a unit slept over some period. NAN where nothing was observed. */
struct sleep_figures {
    struct ledger ledger;
    double tau, f_tr, af;
};

const struct hardware *figures_model(const struct fleet *fleet, const struct device *device);
const struct hardware *figures_configured_model(const struct fleet *fleet,
                                                const struct device *device); /* less its notes */
struct ageing_params figures_response(const struct fleet *fleet, const struct device *device);

struct labels figures_labels(const struct device *device);

/* An agent's date holds for the units first found there, not for those that came later. */
int64_t figures_installed(const struct device *device);

/* Unknown whenever its agent is not being heard. */
enum state figures_state(const struct device *device);
int64_t figures_last_seen(const struct device *device);

/* From when the unit was first seen, to when it was last accounted for. */
struct interval figures_period(const struct device *device, int64_t now);

struct sleep_figures figures_of(const struct ageing_params *params, struct ledger ledger);

/* The last 30 days, as of the last figures_refresh. */
struct ledger figures_recent(const struct unit *unit);

/* Moves the start of the recent period up, unless it lags by less than `slack`. Reads the store. */
void figures_refresh(const struct fleet *fleet, struct unit *unit, int64_t now, int64_t slack);

/* Hours until its design life is used up, for acting on: an AF that has not settled does not bring
 * the date forward. NAN if its model states none. */
double figures_settled_age_left(const struct fleet *fleet, const struct device *device,
                                int64_t now);

struct remaining {
    double hours;
    const char *limited_by;
};

struct remaining figures_remaining(const struct fleet *fleet, const struct device *device,
                                   int64_t now);

/* Sums stored history as timeline_sum does. Returns 0, or -1 if the store cannot be read. */
int figures_window(const struct fleet *fleet, const struct unit *unit, struct interval window,
                   int64_t step, struct ledger *sums);

#endif
