#include "alarm/shelves.h"

#include <string.h>

#include "text/timestamp.h"
#include "text/words.h"

struct shelf *shelves_add(struct alarms *alarms, struct shelf shelf)
{
    struct arena *arena = &alarms->fleet->arena;
    const char **texts[] = { &shelf.device,      &shelf.agent, &shelf.type,   &shelf.label.key,
                             &shelf.label.value, &shelf.actor, &shelf.reason, &shelf.ended_by };

    for (size_t i = 0; i < COUNT(texts); i++)
        *texts[i] = arena_strdup(arena, *texts[i]);
    shelf.id = (int64_t)alarms->shelves.n + 1;
    VEC_PUSH(alarms->shelves, arena_copy(arena, &shelf, 1, sizeof shelf));
    return alarms->shelves.at[shelf.id - 1];
}

static void note_change(struct alarms *alarms, struct shelf *shelf, const char *event,
                        const char *actor, int64_t now)
{
    struct buf what = { 0 };

    if (shelf->device)
        buf_printf(&what, "device %s, ", shelf->device);
    if (shelf->agent)
        buf_printf(&what, "agent %s, ", shelf->agent);
    if (shelf->label.key)
        buf_printf(&what, "label %s:%s, ", shelf->label.key, shelf->label.value);
    if (shelf->type)
        buf_printf(&what, "type %s, ", shelf->type);
    fleet_record(alarms->fleet, now, event, shelf->device ? shelf->device : shelf->agent, actor,
                 "shelf %lld: %sfrom %s until %s%s%s", (long long)shelf->id, buf_text(&what),
                 timestamp_format(shelf->from).text, timestamp_format(shelf->until).text,
                 shelf->reason ? ": " : "", shelf->reason ? shelf->reason : "");
    buf_free(&what);
    shelf->dirty = true;
    if (shelves_advance(alarms, now))
        alarms_reconsider(alarms, now);
}

struct shelf *shelves_open(struct alarms *alarms, struct shelf shelf, int64_t now)
{
    struct shelf *added = shelves_add(alarms, shelf);

    note_change(alarms, added, "shelf-made", added->actor, now);
    return added;
}

void shelves_end(struct alarms *alarms, struct shelf *shelf, const char *actor, int64_t now)
{
    shelf->until = now;
    shelf->from = MIN(shelf->from, now);
    shelf->ended_by = arena_strdup(&alarms->fleet->arena, actor);
    note_change(alarms, shelf, "shelf-ended", actor, now);
}

bool shelves_advance(struct alarms *alarms, int64_t now)
{
    size_t before = alarms->in_force.n;
    bool changed = false;

    alarms->in_force.n = 0;
    VEC_EACH (shelf, alarms->shelves) {
        if (now < (*shelf)->from || now >= (*shelf)->until || (*shelf)->ended_by)
            continue;
        changed |=
            alarms->in_force.n >= before || alarms->in_force.at[alarms->in_force.n] != *shelf;
        VEC_PUSH(alarms->in_force, *shelf);
    }
    return changed || alarms->in_force.n != before;
}

static bool holds(const struct alarms *alarms, const struct shelf *shelf, const struct alarm *alarm)
{
    if ((shelf->device && strcmp(shelf->device, alarm->resource) != 0) ||
        (shelf->type && strcmp(shelf->type, alarm_type_names[alarm->type]) != 0))
        return false;

    const struct agent *agent = alarms_agent(alarms, alarm);

    return (!shelf->agent || (agent && !strcmp(shelf->agent, agent->name))) &&
           (!shelf->label.key ||
            words_equal(labels_value(alarms_labels(alarms, alarm), shelf->label.key),
                        shelf->label.value));
}

const struct shelf *shelves_find(const struct alarms *alarms, const struct alarm *alarm)
{
    const struct shelf *found = NULL;

    VEC_EACH (shelf, alarms->in_force)
        if ((!found || (*shelf)->until > found->until) && holds(alarms, *shelf, alarm))
            found = *shelf;
    return found;
}

void shelves_free(struct alarms *alarms)
{
    VEC_FREE(alarms->shelves);
    VEC_FREE(alarms->in_force);
}
