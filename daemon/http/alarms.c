/* The routes for alarms. */
#include "http/routes.h"

#include <string.h>

#include "http/page.h"

static json_t *render(struct call *call, void *object)
{
    const struct alarm *alarm = object;

    (void)call;
    return json_pack("{sI so ss ss sb ss so so so}", "id", (json_int_t)alarm->id, "resource",
                     json_of_text(alarm->resource), "type", alarm_type_names[alarm->type],
                     "severity", severity_names[alarm->severity], "cleared", alarm->cleared,
                     "operator_state", "none", "raised", json_of_time(alarm->raised), "changed",
                     json_of_time(alarm->changed), "text", json_of_text(alarm->text));
}

void route_alarms(struct call *call)
{
    const char *resource = call_argument(call, "resource");
    int type = -1, severity = -1;
    bool all;
    struct page *page;

    if (!call_flag(call, "all", &all) || !call_choice(call, "type", alarm_type_names, &type) ||
        !call_choice(call, "severity", severity_names, &severity) ||
        !(page = page_start(call, false)))
        return;
    VEC_EACH (entry, call->daemon->alarms.all) {
        struct alarm *alarm = *entry;
        double rank = alarm->cleared ? 1 : -(double)alarm->severity; /* the worst first */

        if ((all || !alarm->cleared) && (!resource || !strcmp(resource, alarm->resource)) &&
            (type < 0 || type == (int)alarm->type) &&
            (severity < 0 || severity == (int)alarm->severity))
            page_offer(page, (struct page_item){ rank, alarm->resource,
                                                 alarm_type_names[alarm->type], alarm });
    }
    page_answer(page, "alarms", render);
}
