/* The routes that summarise the fleet, by groups of devices and by model. */
#include "http/routes.h"

#include <math.h>
#include <string.h>

#include "fleet/full_name.h"
#include "fleet/reliability.h"
#include "fleet/verdict.h"
#include "http/filter.h"
#include "http/page.h"
#include "http/view.h"
#include "report.h"
#include "text/number.h"
#include "text/words.h"

#define LABEL_PREFIX "label:"
#define DEFAULT_CONFIDENCE 0.99
#define HOURS_PER_FIT 1e9 /* One FIT is one failure in this many hours. */

/* The first four are in the order of their names in route_fleet. */
enum grouping { GROUP_KIND, GROUP_MODEL, GROUP_AGENT, GROUP_PART, GROUP_NONE, GROUP_LABEL };

struct group {
    const char *name; /* NULL for the devices that lack the label, the agent or the part. */
    struct summary summary;
    size_t by_health[HEALTHS];
    struct device_coverage coverage;
};

static const char *group_name(const struct fleet *fleet, const struct device *device,
                              enum grouping grouping, const char *label)
{
    switch (grouping) {
    case GROUP_KIND:
        return kind_names[device_kind(device)];
    case GROUP_MODEL:
        return device_model(fleet, device)->name;
    case GROUP_AGENT:
        return device_agent(device) ? agent_name(device_agent(device)) : NULL;
    case GROUP_PART:
        /* Users of release 0.1.0 may keep part numbers in a label of that name. */
        return device_part(device) ? device_part(device)
                                   : labels_value(device_labels(device), "part");
    case GROUP_LABEL:
        return labels_value(device_labels(device), label);
    default:
        return NULL;
    }
}

static void add_device(struct group *group, const struct call *call, const struct device *device,
                       bool recent)
{
    struct device_status status = device_status(call->parts->fleet, device, call->now);

    status_add_to_summary(&status, recent ? &status.recent : &status.unit.lifetime,
                          &group->summary);
    group->by_health[verdict_health(&status)]++;
    coverage_add(&group->coverage, status.fleet, device);
}

static json_t *view_full_name(const struct fleet *fleet, const char *id)
{
    return full_name_as_json(id ? fleet_find_device(fleet, id) : NULL);
}

static json_t *view_summary(const struct fleet *fleet, const struct group *group)
{
    json_t *json = report_summary(&group->summary);

    SET("best_full_name", view_full_name(fleet, group->summary.af.min_at));
    SET("worst_full_name", view_full_name(fleet, group->summary.af.max_at));
    SET("health", view_counts(health_names, group->by_health));
    SET("coverage", view_coverage(&group->coverage));
    return json;
}

static json_t *render_group(struct call *call, void *object)
{
    const struct group *group = object;
    json_t *json = json_pack("{so}", "name", json_of_text(group->name));

    json_object_update_new(json, view_summary(call->parts->fleet, group));
    return json;
}

void route_fleet(struct call *call)
{
    const struct fleet *fleet = call->parts->fleet;
    const char *by = call_argument(call, "group_by");
    int known = by ? words_find(WORDS("kind", "model", "agent", "part"), by) : GROUP_NONE;
    enum grouping grouping = known < 0 ? GROUP_LABEL : (enum grouping)known;
    struct group *unnamed = ARENA_NEW(&call->arena, struct group, 1);
    VEC(struct group *) groups = { 0 };
    struct table by_name = { 0 };
    struct filter filter;
    bool recent;

    if (!filter_read(call, &filter) || !call_flag(call, "recent", &recent))
        return;

    struct page *page = page_start(call, false);

    if (!page)
        return;
    if (by && !strncmp(by, LABEL_PREFIX, strlen(LABEL_PREFIX)))
        by += strlen(LABEL_PREFIX);
    FLEET_EACH_DEVICE (device, fleet) {
        if (!filter_matches(&filter, device))
            continue;

        const char *name = group_name(fleet, device, grouping, by);
        struct group *group = name ? table_get(&by_name, name) : unnamed;

        if (!group) {
            group = ARENA_NEW(&call->arena, struct group, 1);
            group->name = arena_strdup(&call->arena, name);
            table_put(&by_name, group->name, group);
        }
        if (!group->summary.devices)
            VEC_PUSH(groups, group);
        add_device(group, call, device, recent);
    }
    VEC_EACH (group, groups)
        page_offer(page, (struct page_item){ .text = (*group)->name, .id = "-", .object = *group });
    if (by)
        page_answer(page, "groups", render_group);
    else
        call_answer(call, view_summary(fleet, unnamed));
    VEC_FREE(groups);
    table_free(&by_name);
}

/* Says how the failure rate in the field compares with the predicted one. `field` has the
 * confidence interval. Returns NULL if there is no prediction. */
static const char *field_verdict(const json_t *field, double predicted_fit)
{
    if (isnan(predicted_fit))
        return NULL;
    if (predicted_fit < member_number(field, "fit_low"))
        return "worse";
    if (predicted_fit > member_number(field, "fit_high"))
        return "better";
    return "consistent";
}

static json_t *view_model(const struct config *config, const struct hardware *model,
                          const struct exposure *exposure, double confidence)
{
    struct ageing_params params = acceleration_params(model, exposure->fallback_fit, NAN, NAN);
    json_t *view = report_model(model, &params, &config->costs);
    json_t *json = report_field_fit(exposure->failures, exposure->hours, confidence);
    double adjusted =
        exposure->hours > 0 ? HOURS_PER_FIT * exposure->expected_failures / exposure->hours : NAN;

    SET("stated_fit", json_of_number(model->param[PARAM_FIT]));
    SET("adjusted_fit", json_of_number(adjusted));
    SET("verdict", json_of_text(field_verdict(json, adjusted)));
    json_object_set_new(view, "devices", json_of_number(exposure->devices));
    json_object_set_new(view, "field", json);
    return view;
}

static void release_json(void *json)
{
    json_decref(json);
}

static json_t *render_model(struct call *call, void *json)
{
    (void)call;
    return json_incref(json);
}

void route_models(struct call *call)
{
    const struct config *config = call_config(call);
    const char *text = call_argument(call, "confidence");
    struct exposure *exposures = ARENA_NEW(&call->arena, struct exposure, config->models.all.n);
    double confidence = DEFAULT_CONFIDENCE;
    bool used;

    if (text && !(number_parse(text, &confidence) && confidence >= 0.5 && confidence <= 0.999999)) {
        call_fail(call, 400, "confidence is \"%.40s\"; use a fraction from 0.5 to 0.999999", text);
        return;
    }
    if (!call_flag(call, "used", &used))
        return;

    struct page *page = page_start(call, false);

    if (!page)
        return;
    fleet_exposures(call->parts->fleet, call->now, exposures);
    for (size_t i = 0; i < config->models.all.n; i++) {
        if (used && exposures[i].devices + exposures[i].hours + exposures[i].failures == 0)
            continue;

        json_t *json = view_model(config, config->models.all.at[i], &exposures[i], confidence);

        arena_defer(&call->arena, release_json, json);
        page_offer(page, (struct page_item){
                             .text = "", .id = member_text(json, "name"), .object = json });
    }
    page_answer(page, "models", render_model);
}
