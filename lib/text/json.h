/* json.h: our conventions for JSON, on top of Jansson. */
#ifndef TEXT_JSON_H
#define TEXT_JSON_H
#include <jansson.h>
#include <stdint.h>

#include "base/buf.h"

/* Appends the value as text, and drops the reference. */
void json_append_to(struct buf *out, json_t *json);

/* Adds to the object in the variable `json`, and takes over the reference. */
#define SET(key, value) json_object_set_new_nocheck(json, key, value)

/* Each gives null for what is not known. */
json_t *json_of_number(double value);
json_t *json_of_reading(double value); /* of a figure that was held as a float */
json_t *json_of_text(const char *text);
json_t *json_of_time(int64_t time);

/* Members of an object; "recent.af" reaches into a nested one. */
const json_t *member(const json_t *object, const char *path);
const char *member_text(const json_t *object, const char *path); /* "-" if it is not text */
double member_number(const json_t *object, const char *path);    /* NAN if it is no number */

#endif
