#include "model/ledger.h"

#include <stddef.h>

const char *const state_names[STATES + 1] = { "unknown", "on", "sleep", "off", NULL };

bool ledger_is_cycle(enum state *last_known, enum state state)
{
    bool cycle = *last_known == STATE_ON && (state == STATE_SLEEP || state == STATE_OFF);

    if (state != STATE_UNKNOWN)
        *last_known = state;
    return cycle;
}

bool ledger_cycles_exact(const struct ledger *ledger)
{
    return ledger->counted > 0 && ledger->counted >= ledger_observed(ledger);
}
