#include "alarm/shelves.h"

#include <string.h>

#include "fleet/journal.h"
#include "text/timestamp.h"
#include "text/words.h"

struct shelf *shelves_add(struct alarms *alarms, struct shelf shelf)
{
    const char **texts[] = { &shelf.device,      &shelf.agent, &shelf.type,   &shelf.label.key,
                             &shelf.label.value, &shelf.actor, &shelf.reason, &shelf.ended_by };

    for (size_t i = 0; i < COUNT(texts); i++)
        *texts[i] = arena_strdup(&alarms->arena, *texts[i]);
    shelf.id = (int64_t)alarms->shelves.n + 1;

    struct shelf *added = arena_copy(&alarms->arena, &shelf, 1, sizeof shelf);

    VEC_PUSH(alarms->shelves, added);
    return added;
}

static void describe_shelf(struct buf *text, const struct shelf *shelf)
{
    buf_printf(text, "shelf %lld: ", (long long)shelf->id);
    if (shelf->device)
        buf_printf(text, "device %s, ", shelf->device);
    if (shelf->agent)
        buf_printf(text, "agent %s, ", shelf->agent);
    if (shelf->label.key)
        buf_printf(text, "label %s:%s, ", shelf->label.key, shelf->label.value);
    if (shelf->type)
        buf_printf(text, "type %s, ", shelf->type);
    buf_printf(text, "from %s until %s", timestamp_format(shelf->from).text,
               timestamp_format(shelf->until).text);
    if (shelf->reason)
        buf_printf(text, ": %s", shelf->reason);
}

static json_t *event_data(const struct shelf *shelf)
{
    json_t *json = json_object();

    SET("shelf", json_integer(shelf->id));
    SET("device", json_of_text(shelf->device));
    SET("agent", json_of_text(shelf->agent));
    SET("type", json_of_text(shelf->type));
    SET("label_key", json_of_text(shelf->label.key));
    SET("label_value", json_of_text(shelf->label.value));
    SET("start", json_integer(shelf->from));
    SET("finish", json_integer(shelf->until));
    SET("reason", json_of_text(shelf->reason));
    return json;
}

static void record_change(struct alarms *alarms, struct shelf *shelf, const char *event_type,
                          const char *actor, int64_t now)
{
    struct buf text = { 0 };

    describe_shelf(&text, shelf);

    struct audit_event event = { .time = now,
                                 .type = event_type,
                                 .resource = shelf->device ? shelf->device : shelf->agent,
                                 .actor = actor,
                                 .text = text.data };

    journal_add_event(alarms->fleet, event, event_data(shelf));
    buf_free(&text);
    shelf->dirty = true;
}

struct shelf *shelves_open(struct alarms *alarms, struct shelf shelf, int64_t now)
{
    struct shelf *added = shelves_add(alarms, shelf);

    record_change(alarms, added, "shelf-made", added->actor, now);
    shelves_advance(alarms, now);
    return added;
}

void shelves_end(struct alarms *alarms, struct shelf *shelf, const char *actor, int64_t now)
{
    shelf->until = now;
    shelf->from = MIN(shelf->from, now);
    shelf->ended_by = arena_strdup(&alarms->arena, actor);
    record_change(alarms, shelf, "shelf-ended", actor, now);
    shelves_advance(alarms, now);
}

void shelves_move(struct alarms *alarms, struct shelf *shelf, const char *device, const char *agent,
                  int64_t now)
{
    shelf->device = arena_strdup(&alarms->arena, device);
    shelf->agent = arena_strdup(&alarms->arena, agent);
    record_change(alarms, shelf, "shelf-moved", NULL, now);
}

bool shelves_has_ended(const struct alarms *alarms, const struct shelf *shelf, int64_t now)
{
    int64_t likely = fleet_likely_time(alarms->fleet, now);

    return shelf->ended_by || shelf->until <= (shelf->from <= likely ? likely : now);
}

static bool is_in_force(const struct alarms *alarms, const struct shelf *shelf, int64_t now)
{
    return shelf->from <= now && !shelves_has_ended(alarms, shelf, now);
}

/* Both lists are in order of id, so they can be compared in one pass. */
static bool list_in_force_is_current(const struct alarms *alarms, int64_t now)
{
    size_t at = 0;

    VEC_EACH (shelf, alarms->shelves) {
        if (!is_in_force(alarms, *shelf, now))
            continue;
        if (at == alarms->shelves_in_force.n || alarms->shelves_in_force.at[at] != *shelf)
            return false;
        at++;
    }
    return at == alarms->shelves_in_force.n;
}

bool shelves_advance(struct alarms *alarms, int64_t now)
{
    if (list_in_force_is_current(alarms, now))
        return false;
    alarms->shelves_in_force.n = 0;
    VEC_EACH (shelf, alarms->shelves)
        if (is_in_force(alarms, *shelf, now))
            VEC_PUSH(alarms->shelves_in_force, *shelf);
    alarms_redistribute(alarms, now);
    return true;
}

static bool holds(const struct alarms *alarms, const struct shelf *shelf, const struct alarm *alarm)
{
    if (shelf->device && strcmp(shelf->device, alarm->resource) != 0)
        return false;
    if (shelf->type && strcmp(shelf->type, alarm_type_names[alarm->type]) != 0)
        return false;
    if (shelf->agent) {
        const struct agent *agent = alarms_agent(alarms, alarm);

        if (!agent || strcmp(shelf->agent, agent_name(agent)) != 0)
            return false;
    }
    if (!shelf->label.key)
        return true;
    return words_equal(labels_value(alarms_labels(alarms, alarm), shelf->label.key),
                       shelf->label.value);
}

const struct shelf *shelves_find(const struct alarms *alarms, const struct alarm *alarm)
{
    const struct shelf *found = NULL;

    VEC_EACH (shelf, alarms->shelves_in_force)
        if ((!found || (*shelf)->until > found->until) && holds(alarms, *shelf, alarm))
            found = *shelf;
    return found;
}
