#include "model/ledger.h"

#include <math.h>
#include <stddef.h>

#include "base/units.h"

const char *const state_names[STATES + 1] = { "unknown", "on", "sleep", "off", NULL };

void ledger_spend(struct ledger *ledger, enum state state, int64_t duration)
{
    if (state == STATE_ON)
        ledger->on += duration;
    else if (state == STATE_SLEEP)
        ledger->sleep += duration;
    else if (state == STATE_OFF)
        ledger->off += duration;
}

bool ledger_is_cycle(enum state *last_known, enum state state)
{
    bool cycle = *last_known == STATE_ON && (state == STATE_SLEEP || state == STATE_OFF);

    if (state != STATE_UNKNOWN)
        *last_known = state;
    return cycle;
}

struct ledger ledger_plus(struct ledger a, struct ledger b)
{
    return (struct ledger){ .on = a.on + b.on,
                            .sleep = a.sleep + b.sleep,
                            .off = a.off + b.off,
                            .cycles = a.cycles + b.cycles,
                            .counted = a.counted + b.counted };
}

struct ledger ledger_minus(struct ledger a, struct ledger b)
{
    return (struct ledger){ .on = a.on - b.on,
                            .sleep = a.sleep - b.sleep,
                            .off = a.off - b.off,
                            .cycles = a.cycles - b.cycles,
                            .counted = a.counted - b.counted };
}

int64_t ledger_observed(const struct ledger *ledger)
{
    return ledger->on + ledger->sleep + ledger->off;
}

double ledger_tau_sleep(const struct ledger *ledger)
{
    int64_t observed = ledger_observed(ledger);

    return observed > 0 ? (double)(ledger->sleep + ledger->off) / (double)observed : NAN;
}

double ledger_f_tr(const struct ledger *ledger)
{
    int64_t observed = ledger_observed(ledger);

    return observed > 0 ? (double)ledger->cycles / in_hours(observed) : NAN;
}

bool ledger_cycles_exact(const struct ledger *ledger)
{
    return ledger->counted > 0 && ledger->counted >= ledger_observed(ledger);
}
