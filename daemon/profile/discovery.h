/* discovery.h: what is known of one agent's tables, and what each walk of them says about devices.
 *
 * Most polls read states only, and cannot tell which rows are devices. So a survey remembers the
 * rows that the last fuller poll found. */
#ifndef DISCOVERY_H
#define DISCOVERY_H
#include "profile/detect.h"

struct device_row {
    uint32_t index_at, index_length;
    struct device *device;
};

/* The devices of one layout, in order of index. */
struct device_rows {
    const struct profile *profile;
    const struct layout *layout;
    size_t first_column; /* of its profile, in the sheet */
    VEC(struct device_row) entries;
    VEC(uint32_t) arcs;
};

struct shape {
    uint32_t rows;
    uint32_t index_length; /* 0 until it has had a row */
};

struct discovery {
    VEC(const struct profile *) profiles;
    VEC(struct device_rows) row_sets;
    VEC(struct shape) shapes; /* of each column, when it was last walked to its end */
};

struct decoded_poll {
    VEC(struct observation) observations;
    struct arena arena; /* what the observations point to */
    bool new_rows;      /* a table grew, and this poll could not tell who is there */
};

/* Adds a profile unless it is there already. Returns true if it is new. */
bool discovery_add_profile(struct discovery *discovery, const struct profile *profile);
void discovery_free(struct discovery *discovery);

/* Points the survey at a reloaded config's profiles. False if one of its own has changed or gone,
 * and the survey is then good only for freeing. */
bool discovery_rebind(struct discovery *discovery, struct profile_list profiles);

/* Fills an empty sheet with the columns to walk. */
void discovery_plan(const struct discovery *discovery, unsigned tiers, struct walk_table *table);

/* Turns the walked sheet into one observation for each device. They stay valid until the survey
 * next changes. Rows that a broken walk did not reach are in an unknown state. */
void discovery_read(struct discovery *discovery, struct walk_table *table, unsigned tiers,
                    struct decoded_poll *out);
void decoded_poll_free(struct decoded_poll *decoded);

/* The same two for one device alone. The first returns false if the survey does not know it. */
bool discovery_plan_one(const struct discovery *discovery, const struct device *device,
                        struct walk_table *table);
void discovery_read_one(const struct discovery *discovery, const struct device *device,
                        struct walk_table *table, struct decoded_poll *out);

static inline struct oid device_row_index(const struct device_rows *rows,
                                          const struct device_row *entry)
{
    return (struct oid){ entry->index_length ? rows->arcs.at + entry->index_at : NULL,
                         entry->index_length };
}

#endif
