#include "snmp/matching.h"

#include "base/units.h"
#include "clock.h"
#include "fleet/observe.h"
#include "log.h"

#define DETECTION_INTERVAL MINUTE /* Profiles are detected again at most this often. */

/* An agent that matches no profile is asked again after a quarter of the time for which it has
 * matched none, within these limits. */
#define MIN_UNMATCHED_WAIT (5 * SECOND)
#define MAX_UNMATCHED_WAIT HOUR

bool matching_is_due(const struct target *target)
{
    int64_t age = target->started - target->detected_at;

    if (target->config->profiles.n > 0)
        return false;
    if (target->detected_at == NEVER)
        return true;
    if (target->discovery.profiles.n > 0)
        return target->tiers == TIER_ALL && age >= DETECTION_INTERVAL;
    if (target->unmatched_since == NEVER)
        return true;

    int64_t wait = (target->detected_at - target->unmatched_since) / 4;

    return age >= MIN(MAX(wait, MIN_UNMATCHED_WAIT), MAX_UNMATCHED_WAIT);
}

void matching_publish(struct target *target)
{
    struct buf names = { 0 };

    VEC_EACH (profile, target->discovery.profiles)
        buf_join(&names, "\n", (*profile)->name);
    observe_profiles(target->poller->fleet, target->agent, names.data);
    buf_free(&names);
}

struct fingerprints matching_fingerprints(const struct target *target)
{
    struct fingerprints sums = { 0 };

    /* A sum does not depend on the order in which the profiles were detected. */
    VEC_EACH (profile, target->discovery.profiles)
        sums.used += (*profile)->fingerprint;
    if (target->config->profiles.n > 0)
        return (struct fingerprints){ sums.used, sums.used };
    VEC_EACH (profile, target->poller->config->profiles)
        sums.offered += (*profile)->fingerprint;
    return sums;
}

/* A profile for a standard MIB yields to the vendors' profiles for the same lasers. If the agent
 * has dropped the probe of such a profile only once, that may have been an accident, and adopting
 * both would list each laser twice. Returns true, and has those probes tried again, if that is so.
 */
static bool awaits_rivals(struct target *target, const struct profile *profile)
{
    bool waits = false;

    if (!target->habits.dropped.n || !detect_is_standard(profile))
        return false;
    VEC_EACH (rival, target->poller->config->profiles) {
        if (!detect_yields_to(profile, *rival))
            continue;
        VEC_EACH (probe, (*rival)->detect.present)
            if (habits_doubt_dropped(&target->habits, probe->oid))
                waits = true;
    }
    return waits;
}

void matching_finish(struct target *target, bool aborted)
{
    struct profile_list profiles = target->poller->config->profiles;

    target->detected_at = aborted ? NEVER : clock_monotonic();
    if (target->unmatched_since == NEVER)
        target->unmatched_since = target->started;
    for (size_t i = 0; i < profiles.n; i++) {
        if (detector_verdict(target->detector, i) != VERDICT_MATCH)
            continue;
        if (awaits_rivals(target, profiles.at[i])) {
            target->detected_at = NEVER;
        } else if (discovery_add_profile(&target->discovery, profiles.at[i])) {
            log_debug(DEBUG_SNMP, "%s: the profile %s matches", target->config->name,
                      profiles.at[i]->name);
            target->tiers = TIER_ALL;
            target->extra_tiers = TIER_ALL;
        }
    }
    matching_publish(target);
}
