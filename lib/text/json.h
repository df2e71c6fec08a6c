/* json.h: helpers for building and reading JSON with Jansson. */
#ifndef TEXT_JSON_H
#define TEXT_JSON_H
#include <jansson.h>
#include <stdint.h>

#include "base/buf.h"

/* Appends the value as compact JSON, and releases the caller's reference to it. */
void json_append_to(struct buf *out, json_t *json);

/* Sets a member of the object in the local variable `json`. Steals the reference to the value. */
#define SET(key, value) json_object_set_new_nocheck(json, key, value)

/* These return a new reference. An unknown value (NAN, an infinity, NULL or NEVER) gives null.
 * json_of_reading is for a value that was stored as a float, and rounds to a float's precision.
 * json_of_text escapes invalid UTF-8. */
json_t *json_of_number(double value);
json_t *json_of_reading(double value);
json_t *json_of_text(const char *text);
json_t *json_of_time(int64_t time);

/* These look up a member by a path, such as "recent.af" in a nested object. If the member is
 * missing they return NULL, "-" and NAN. The last two do so too if it has another type. */
const json_t *member(const json_t *object, const char *path);
const char *member_text(const json_t *object, const char *path);
double member_number(const json_t *object, const char *path);

#endif
