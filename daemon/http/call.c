#include "http/call.h"

#include <stdarg.h>
#include <string.h>

#include "base/units.h"
#include "text/duration.h"
#include "text/timestamp.h"
#include "text/words.h"

const struct config *call_config(const struct call *call)
{
    return fleet_config(call->parts->fleet);
}

const char *call_argument(const struct call *call, const char *name)
{
    VEC_EACH (argument, call->arguments)
        if (!strcmp(argument->name, name) && *argument->value)
            return argument->value;
    return NULL;
}

const char *call_resolve_id(const struct call *call, const char *text)
{
    const struct device *device = text ? fleet_resolve_device(call->parts->fleet, text) : NULL;

    return device ? device_id(device) : text;
}

bool call_choice(struct call *call, const char *name, const char *const *words, int *choice)
{
    const char *text = call_argument(call, name);
    struct diag err = { 0 };

    if (!text)
        return true;
    *choice = words_find_loosely(words, text);
    if (*choice >= 0)
        return true;
    words_fail(&err, NOWHERE, name, text, words);
    return call_fail(call, 400, "%s", err.text);
}

bool call_flag(struct call *call, const char *name, bool *flag)
{
    int choice = 0;
    bool ok = call_choice(call, name, WORDS("false", "true", "0", "1"), &choice);

    *flag = choice % 2 == 1; /* The words alternate between false and true. */
    return ok;
}

bool call_time(struct call *call, const char *name, int64_t *time)
{
    const char *text = call_argument(call, name);

    if (!text || timestamp_parse(text, time))
        return true;
    return call_fail(call, 400, "%s is \"%.60s\", which is no time; " TIMESTAMP_HINT, name, text);
}

bool call_duration(struct call *call, const char *name, int64_t max, int64_t *duration)
{
    const char *text = call_argument(call, name);

    if (text && !duration_parse(text, duration))
        return call_fail(call, 400, "%s is \"%.40s\", which is no duration; " DURATION_HINT, name,
                         text);
    if (*duration <= max)
        return true;
    return call_fail(call, 400, "%s is too long; use at most %s", name,
                     duration_format(in_hours(max)).text);
}

bool call_window(struct call *call, struct interval *window)
{
    const char *length_text = call_argument(call, "window");
    bool has_from = call_argument(call, "from");
    bool has_to = call_argument(call, "to");
    int64_t length = 0;

    *window = (struct interval){ 0, call->now + 1 };
    if (!call_time(call, "from", &window->start) || !call_time(call, "to", &window->end))
        return false;
    if (length_text && (!duration_parse(length_text, &length) || !length))
        return call_fail(call, 400, "window is \"%.40s\", which is no duration; " DURATION_HINT,
                         length_text);
    if (length && has_from && has_to)
        return call_fail(call, 400, "from, to and window are all given; leave one out");
    if (length && has_from)
        window->end = window->start + length;
    else if (length)
        window->start = window->end - length;
    if (has_to && window->start >= window->end)
        return call_fail(call, 400, "from is not before to; swap them");
    window->end = MIN(window->end, call->now + 1);
    return true;
}

/* The body ends up as a YAML tree, so that the config's readers can check it. It goes through
 * Jansson first, which enforces JSON's syntax and resolves the escapes that YAML lacks. */
const struct yaml *call_body(struct call *call, struct diag *err)
{
    const char *body = call->body.length ? call->body.data : "{}";
    size_t length = call->body.length ? call->body.length : strlen(body);
    json_error_t error;
    json_t *json = json_loadb(body, length, JSON_REJECT_DUPLICATES, &error);
    struct buf text = { 0 };

    if (!json) {
        diag_fail(err, (struct place){ "the body", (unsigned)error.line }, "%s; send a JSON object",
                  error.text);
        return NULL;
    }
    json_append_to(&text, json);

    const struct yaml *tree =
        yaml_parse(buf_text(&text), text.length, "the body", &call->arena, err);

    buf_free(&text);
    return tree;
}

void call_answer(struct call *call, json_t *json)
{
    buf_clear(&call->answer);
    json_append_to(&call->answer, json);
    buf_puts(&call->answer, "\n");
}

bool call_fail(struct call *call, unsigned status, const char *format, ...)
{
    char text[1024];
    va_list args;

    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    call->status = status;
    call->producer = NULL;
    call->content_type = "application/json";
    call_answer(call, json_pack("{so}", "error", json_of_text(text)));
    return false;
}
