/* survey.h: what is known of one agent's tables, and what each walk of them says about devices.
 *
 * Most polls read states only, and cannot tell which rows are devices. So a survey remembers the
 * rows that the last fuller poll found. */
#ifndef SURVEY_H
#define SURVEY_H
#include "profile/detect.h"

struct roster_entry {
    uint32_t index_at, index_length;
    struct device *device;
};

/* The devices of one layout, in order of index. */
struct roster {
    const struct profile *profile;
    const struct layout *layout;
    size_t first_column; /* of its profile, in the sheet */
    VEC(struct roster_entry) entries;
    VEC(uint32_t) arcs;
};

struct shape {
    uint32_t rows;
    uint32_t index_length; /* 0 until it has had a row */
};

struct survey {
    VEC(const struct profile *) profiles;
    VEC(struct roster) rosters;
    VEC(struct shape) shapes; /* of each column, when it was last walked to its end */
};

struct findings {
    VEC(struct observation) observations;
    struct arena arena; /* what the observations point to */
    bool new_rows;      /* a table grew, and this poll could not tell who is there */
};

/* Adds a profile unless it is there already. Returns true if it is new. */
bool survey_add_profile(struct survey *survey, const struct profile *profile);
void survey_free(struct survey *survey);

/* Points the survey at a reloaded config's profiles. False if one of its own has changed or gone,
 * and the survey is then good only for freeing. */
bool survey_rebind(struct survey *survey, struct profile_list profiles);

/* Fills an empty sheet with the columns to walk. */
void survey_plan(const struct survey *survey, unsigned tiers, struct sheet *sheet);

/* Turns the walked sheet into one observation for each device. They stay valid until the survey
 * next changes. Rows that a broken walk did not reach are in an unknown state. */
void survey_read(struct survey *survey, struct sheet *sheet, unsigned tiers, struct findings *out);
void findings_free(struct findings *findings);

/* The same two for one device alone. The first returns false if the survey does not know it. */
bool survey_plan_one(const struct survey *survey, const struct device *device, struct sheet *sheet);
void survey_read_one(const struct survey *survey, const struct device *device, struct sheet *sheet,
                     struct findings *out);

static inline struct oid roster_index(const struct roster *roster, const struct roster_entry *entry)
{
    return (struct oid){ entry->index_length ? roster->arcs.at + entry->index_at : NULL,
                         entry->index_length };
}

#endif
