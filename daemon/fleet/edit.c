#include "fleet/edit.h"

#include "fleet/identity.h"
#include "fleet/lasers.h"
#include "fleet/observe.h"
#include "fleet/overrides.h"
#include "fleet/parameters.h"
#include "fleet/presence.h"
#include "fleet/renaming.h"

/* An operator's report within this time after a poll saw a new serial is about the same swap. */
#define SAME_SWAP (7 * DAY)

static void configure_agent(struct fleet *fleet, struct agent *agent)
{
    const struct agent_config *config = table_get(&fleet->config->agents_by_name, agent->name);

    agent->elsewhere = config && config->elsewhere;
    agent->config = agent->elsewhere ? NULL : config;
    parameters_choose_models(fleet, agent);
    if (!agent->config) {
        agent->answering = false;
        agent->completeness = (struct completeness){ 0 };
        journal_request_agent_review(fleet, agent);
    }
}

/* The daemon may have stopped before rebuilding the ledgers after an import, or have corrected its
 * clock. One request starts a pass over all units. A request for each would save them all at once.
 */
static void resume_rebuilding(struct fleet *fleet)
{
    VEC_EACH (unit, fleet->units) {
        if ((*unit)->needs_rebuild) {
            journal_request_rebuild(fleet, *unit);
            return;
        }
    }
}

void edit_config(struct fleet *fleet, const struct config *config, int64_t now)
{
    fleet->config = config;
    VEC_EACH (part, fleet->parts)
        (*part)->model = models_for_part(&config->models, (*part)->number);
    renaming_rename_agents(fleet, now);
    VEC_EACH (settings, config->agents)
        if (!fleet_find_agent(fleet, (*settings)->name))
            journal_agent_changed(fleet, fleet_add_agent(fleet, (*settings)->name));
    VEC_EACH (agent, fleet->agents)
        configure_agent(fleet, *agent);

    bool figures_changed = parameters_record(fleet, now);

    VEC_EACH (entry, fleet->devices) {
        struct device *device = *entry;

        overrides_resolve(fleet, device);
        if (device->agent && !device->agent->config && !device->retired)
            identity_bequeath_overrides(fleet, device, now);
        presence_follow_config(fleet, device);
        lasers_judge(fleet, device);
        if (fleet->devices.n <= SMALL_FLEET) /* A larger fleet is reviewed bit by bit. */
            journal_request_review(fleet, device);
    }
    renaming_merge_agents(fleet, now);

    resume_rebuilding(fleet);

    if (figures_changed)
        journal_rewrite_units(fleet);
    if (figures_changed || fleet->devices.n <= SMALL_FLEET)
        journal_request_all_forecasts(fleet, now);
}

static void check_limits(const struct hardware *overrides, const struct hardware *model,
                         const struct laser *laser, const char *id, struct diag *err)
{
    struct limits limits = lasers_merge_limits(overrides, model, laser);

    if (!hardware_limits_in_order(limits.value))
        diag_fail(err, NOWHERE,
                  "%s would have bol %g, threshold %g and max %g; make bol < threshold < max", id,
                  limits.value[LIMIT_BOL], limits.value[LIMIT_THRESHOLD], limits.value[LIMIT_MAX]);
}

static void check_laser_names(const struct hardware *overrides, const struct device *device,
                              struct diag *err)
{
    const struct unit *unit = device->unit;

    VEC_EACH (limits, overrides->limits)
        if (limits->laser && !lasers_find(unit, limits->laser))
            diag_fail(err, NOWHERE, "%s has no laser \"%s\"; its first is \"%s\"", device->id,
                      limits->laser, unit->lasers[0].name);
}

int edit_check_overrides(const struct fleet *fleet, const struct device *device, const char *json,
                         struct diag *err)
{
    struct arena arena = { 0 };
    const struct hardware *overrides = overrides_parse(json, &arena, err);
    const struct hardware *model = device_model(fleet, device);

    if (overrides && overrides->part_numbers.n > 0)
        diag_fail(err, NOWHERE, "part_numbers cannot be set on a device; put it in a model");

    /* Until a laser has been read, the limits are checked for a laser with the default name. */
    if (device->unit->laser_count == 0)
        check_limits(overrides, model, &(struct laser){ .name = "1" }, device->id, err);
    else if (overrides)
        check_laser_names(overrides, device, err);
    UNIT_EACH_LASER (laser, device->unit)
        check_limits(overrides, model, laser, device->id, err);
    arena_free(&arena);
    return diag_status(err);
}

void edit_overrides(struct fleet *fleet, struct device *device, const char *json, const char *actor,
                    int64_t now)
{
    overrides_record(fleet, device, json, actor, now);
}

/* Returns the recent replacement that brought the device's unit, if only a poll has reported it. */
static struct replacement *find_unreported_swap(const struct fleet *fleet,
                                                const struct device *device, int64_t now)
{
    struct replacement_list replacements = device_replacements(fleet, device);

    VEC_EACH (entry, replacements) {
        struct replacement *seen = *entry;

        if (seen->new_unit == device->unit && !seen->actor && now - seen->time < SAME_SWAP)
            return seen;
    }
    return NULL;
}

const struct replacement *edit_replace(struct fleet *fleet, struct device *device, bool failed,
                                       const char *actor, const char *reason, int64_t now)
{
    struct replacement *seen = find_unreported_swap(fleet, device, now);

    if (seen) {
        identity_amend_replacement(fleet, seen, failed, actor, reason);
        return seen;
    }

    enum state old_state = device->unit->state;
    struct replacement replacement = identity_swap(fleet, device, now);

    /* The next poll may show the same serial, if that is the serial of a card or a chassis. The
     * serial must then go to the new unit, and not bring the old one back. */
    replacement.old_unit->closed = true;
    replacement.old_state = old_state;
    replacement.old_alarms = device->raised_alarms;
    replacement.failed = failed;
    replacement.actor = actor;
    replacement.reason = reason;
    return identity_record_replacement(fleet, replacement);
}

void edit_replace_unnamed_laser(struct fleet *fleet, struct agent *agent, const char *actor,
                                const char *reason, int64_t now)
{
    struct buf text = { 0 };

    buf_puts(&text, "the laser that a trap left unnamed was replaced");
    if (reason)
        buf_printf(&text, ": %s", reason);

    struct audit_event event = {
        .time = now, .type = "replaced", .resource = agent->name, .actor = actor, .text = text.data
    };

    observe_end_of_life(fleet, agent, false);
    journal_add_event(fleet, event, json_pack("{so}", "reason", json_of_text(reason)));
    buf_free(&text);
}

void edit_restore_unnamed_laser(struct fleet *fleet, struct agent *agent, const char *actor,
                                int64_t now)
{
    struct audit_event event = { .time = now,
                                 .type = "replacement-undone",
                                 .resource = agent->name,
                                 .actor = actor,
                                 .text = "the laser that a trap left unnamed was not replaced" };

    observe_end_of_life(fleet, agent, true);
    journal_add_event(fleet, event, NULL);
}
