/* The routes for the web page's files, and for the API's own description. */
#include "http/routes.h"

#include <string.h>

#include "http/assets.h"
#include "text/number.h"
#include "text/words.h"

static const struct asset *find_asset(const char *name)
{
    const struct asset *asset = assets;

    while (asset->name && strcmp(asset->name, name) != 0)
        asset++;
    return asset->name ? asset : NULL;
}

void route_web(struct call *call)
{
    /* Each extension is followed by its content type. Other assets are not served. */
    static const char *const types[] = { ".html", "text/html; charset=utf-8",
                                         ".css",  "text/css; charset=utf-8",
                                         ".js",   "text/javascript; charset=utf-8",
                                         ".svg",  "image/svg+xml",
                                         NULL };
    const struct asset *asset = find_asset(call->subject ? call->subject : "index.html");
    int type = asset ? words_find(types, strrchr(asset->name, '.')) : -1;

    if (type < 0) {
        call_fail(call, 404, "the page has no such file; load it anew");
        return;
    }
    call->content_type = types[type + 1];
    buf_add(&call->answer, asset->bytes, asset->length);
}

static json_t *json_of_yaml(const struct yaml *node)
{
    double number;

    if (node->type == YAML_SCALAR && number_parse(node->text, &number))
        return json_of_number(number);
    if (node->type == YAML_SCALAR && words_find(WORDS("false", "true"), node->text) >= 0)
        return json_boolean(*node->text == 't');
    if (node->type != YAML_MAP && node->type != YAML_LIST)
        return json_of_text(node->text);

    json_t *json = node->type == YAML_MAP ? json_object() : json_array();

    for (const struct yaml *child = node->first; child; child = child->next) {
        if (node->type == YAML_MAP)
            SET(child->key, json_of_yaml(child));
        else
            json_array_append_new(json, json_of_yaml(child));
    }
    return json;
}

void route_openapi(struct call *call)
{
    const struct asset *asset = find_asset("openapi.yaml");
    struct diag err = { 0 };
    json_t *json = json_of_yaml(
        yaml_parse((const char *)asset->bytes, asset->length, asset->name, &call->arena, &err));

    json_object_del(json, "x-shorthand"); /* This key only holds the file's YAML anchors. */
    json_object_set_new(json_object_get(json, "info"), "version", json_string(PACKAGE_VERSION));
    call_answer(call, json);
}
