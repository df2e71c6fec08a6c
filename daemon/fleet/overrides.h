/* overrides.h: what an operator or an import has said of one device, apart from the config.
 * They belong to the position, so a threshold outlives a replacement. */
#ifndef OVERRIDES_H
#define OVERRIDES_H
#include "fleet/fleet.h"

struct notes {
    char *model_name; /* used where the device's agent names none */
    VEC(struct label) labels;
    char *overrides_text; /* JSON, with a model's keys */

    /* What follows from those and the config: */
    const struct hardware *overrides; /* NULL if there are none */
    struct hardware model;            /* with the overrides' figures in place of its own */
    struct labels all_labels;         /* its agent's, and those of its own that the agent lacks */
    bool generic;
    struct arena arena;
};

void notes_set_model(const struct fleet *fleet, struct device *device, const char *name);
void notes_set_label(const struct fleet *fleet, struct device *device, const char *key,
                     const char *value);

/* The text, which may be NULL, must be JSON with a model's keys. */
void notes_set_overrides(const struct fleet *fleet, struct device *device, const char *text);

/* Checks overrides, also against the limits of the device's model and of the device itself. */
int notes_check(const struct fleet *fleet, const struct device *device, const char *text,
                struct diag *err);

/* Call when the config has changed. Until there is one, the notes are only kept. */
void notes_resolve(const struct fleet *fleet, struct device *device);
void notes_free(struct notes *notes);

#endif
