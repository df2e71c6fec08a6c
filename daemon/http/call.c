#include "http/call.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>

#include "text/number.h"
#include "text/timestamp.h"
#include "text/utf8.h"
#include "text/words.h"

enum { DIGITS = 12, FLOAT_DIGITS = 7 };

const char *call_argument(const struct call *call, const char *name)
{
    VEC_EACH (argument, call->arguments)
        if (!strcmp(argument->name, name) && *argument->value)
            return argument->value;
    return NULL;
}

bool call_choice(struct call *call, const char *name, const char *const *words, int *choice)
{
    const char *text = call_argument(call, name);
    struct diag err = { 0 };

    if (!text || (*choice = words_find_loosely(words, text)) >= 0)
        return true;
    words_fail(&err, NOWHERE, name, text, words);
    return call_fail(call, 400, "%s", err.text);
}

bool call_flag(struct call *call, const char *name, bool *flag)
{
    int choice = 0;
    bool ok = call_choice(call, name, WORDS("false", "true", "0", "1"), &choice);

    *flag = choice % 2 == 1;
    return ok;
}

bool call_time(struct call *call, const char *name, int64_t *time)
{
    const char *text = call_argument(call, name);

    return !text || timestamp_parse(text, time) ||
           call_fail(call, 400, "%s is \"%.60s\", which is no time; " TIMESTAMP_HINT, name, text);
}

/* By way of Jansson, which holds it to JSON's rules and undoes the escapes that YAML lacks. */
const struct yaml *call_body(struct call *call, struct diag *err)
{
    json_error_t error;
    json_t *json =
        json_loadb(call->body.length ? call->body.data : "{}",
                   call->body.length ? call->body.length : 2, JSON_REJECT_DUPLICATES, &error);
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

static int append(const char *bytes, size_t length, void *out)
{
    buf_add(out, bytes, length);
    return 0;
}

void json_append_to(struct buf *out, json_t *json)
{
    json_dump_callback(json, append, out,
                       JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(DIGITS));
    json_decref(json);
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
    call_answer(call, json_pack("{so}", "error", json_of_text(text)));
    return false;
}

json_t *json_of_number(double value)
{
    if (!isfinite(value))
        return json_null();
    return value == floor(value) && fabs(value) < 1e15 ? json_integer((json_int_t)value)
                                                       : json_real(value);
}

json_t *json_of_reading(double value)
{
    return json_of_number(number_round(value, FLOAT_DIGITS));
}

json_t *json_of_text(const char *text)
{
    char repaired[1024];

    if (!text)
        return json_null();
    return json_string_nocheck(utf8_valid(text, strlen(text))
                                   ? text
                                   : utf8_printable(repaired, sizeof repaired, text, strlen(text)));
}

json_t *json_of_time(int64_t time)
{
    return time ? json_string(timestamp_format(time).text) : json_null();
}
