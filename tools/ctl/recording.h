/* recording.h: collects what a probe reads, and saves it as an anonymised .snmprec file. */
#ifndef RECORDING_H
#define RECORDING_H
#include "ctl/anonymise.h"

/* A zeroed recording is empty. */
struct recording {
    struct snapshot snapshot;
    struct anonymiser anonymiser;

    /* The first rows that detection found, and the column of each. */
    struct snapshot sightings;
    VEC(size_t) sighted_column_lengths; /* In arcs. */
};

/* Returns 0 if a recording may be saved at the path, and otherwise -1. `input` is the path of the
 * walk that is being read, or NULL. */
int recording_check_path(const char *path, const char *input, struct diag *err);

/* Adds the cells of a walked table, except for the agent's name, contact, location and secrets. */
void recording_add_table(struct recording *recording, const struct walk_table *table);

/* Completes, anonymises and sorts the snapshot. Call it once, after the last table. */
void recording_finish(struct recording *recording);

/* Writes a finished recording. The file is replaced as a whole or not at all. Returns 0 or -1. */
int recording_save(const struct recording *recording, const char *path, struct diag *err);

void recording_free(struct recording *recording);

#endif
