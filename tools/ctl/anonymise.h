/* anonymise.h: replaces the serials and the free text in a snapshot, so that the profiles still
 * find the same devices and figures in it. */
#ifndef ANONYMISE_H
#define ANONYMISE_H
#include "ctl/column_use.h"
#include "ctl/pseudonym.h"
#include "ctl/snapshot.h"

/* A zeroed anonymiser is empty. Tell it the profiles and the devices, and then run it once. */
struct anonymiser {
    column_use_list uses;
    struct pseudonyms serials;
    struct table name_sources; /* The raw texts from which devices take their names. */
    struct table descriptions; /* The replacement of each text that was replaced as a whole. */
    struct arena arena;

    size_t texts_replaced; /* Free texts of which nothing is left. */
    size_t texts_kept;     /* Free texts that a profile needs, wholly or in part. */
};

/* The profile must outlive the anonymiser. */
void anonymiser_add_profile(struct anonymiser *anonymiser, const struct profile *profile);

/* Notes which text names the device, and any serial in its index. */
void anonymiser_add_device(struct anonymiser *anonymiser, const struct layout *layout,
                           const struct row *row);

/* Changes a sorted snapshot in place, and sorts it again. */
void anonymiser_run(struct anonymiser *anonymiser, struct snapshot *snapshot);

void anonymiser_free(struct anonymiser *anonymiser);

#endif
