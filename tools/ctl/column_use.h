/* column_use.h: lists what a profile does with each of its columns, and shows what one such use
 * makes of a given value. The anonymiser learns from this what it may change. */
#ifndef COLUMN_USE_H
#define COLUMN_USE_H
#include "profile/profile.h"

enum purpose {
    PURPOSE_SERIAL,
    PURPOSE_DESCRIPTION,
    PURPOSE_NAME,
    PURPOSE_TEST,  /* Only the answer of a test matters. */
    PURPOSE_VALUE, /* The value itself matters, as for a current, a state or a part number. */
};

struct column_use {
    struct oid column;
    enum purpose purpose;
    const struct reading *reading;
    const struct condition *test; /* NULL unless the purpose is PURPOSE_TEST. */
};

typedef VEC(struct column_use) column_use_list;

/* Appends every use of a column in the profile's polls. The uses point into the profile. */
void column_use_list_all(const struct profile *profile, column_use_list *out);

/* Writes the text that the reading makes of the value, or the test's answer as a digit. The result
 * is empty if there is none. Returns `outcome`. */
const char *column_use_apply(const struct column_use *use, struct value value,
                             char outcome[READING_TEXT_SIZE]);

#endif
