/* models.h: the catalogue of hardware types. */
#ifndef MODELS_H
#define MODELS_H
#include "base/vec.h"
#include "model/hardware.h"
#include "model/kind.h"
#include "text/yaml.h"

struct models {
    VEC(const struct hardware *) all;
    const struct hardware *of_kind[KINDS]; /* for a device that names none: "generic-KIND" */
    double fallback_fit[KINDS];            /* for a model that states no failure rate */
};

/* Loads the shipped catalogue, then the config's own `models`, which may be NULL. */
void models_load(struct models *models, const struct yaml *own, struct arena *arena,
                 struct diag *err);
void models_free(struct models *models);

/* One model, named by the node's key. */
const struct hardware *models_parse(const struct yaml *node, struct arena *arena, struct diag *err);

/* What JSON calls a figure; NULL if it is part of a larger one. */
const char *models_field_name(enum model_param param);

const struct hardware *models_find(const struct models *models, const char *name);

/* The model that the node names; NULL, with a fault recorded, if there is none. */
const struct hardware *models_choose(const struct models *models, const struct yaml *node,
                                     struct diag *err);

#endif
