/* overrides.h: what an operator or an import has said about one device, on top of the config.
 *
 * Overrides belong to the position and not to the unit, so a threshold outlives a replacement. */
#ifndef OVERRIDES_H
#define OVERRIDES_H
#include "fleet/private.h"

struct overrides {
    /* These three are stored. */
    char *model_name; /* An imported model. It applies where the device's agent names none. */
    char *json;       /* The overridden parameters, with a model's keys; or NULL. */
    VEC(struct label) labels;

    /* overrides_resolve works out the rest, from those three and the config. */
    const struct hardware *parsed; /* The parameters in `json`, or NULL. */
    struct hardware model;         /* The device's model, with `parsed` applied. */
    struct labels all_labels;      /* The agent's labels, and those here that the agent lacks. */
    bool generic_fit;              /* The failure rate is that of the kind's generic model. */
    struct arena arena;
};

/* Returns the model that a unit has in the position, without the overridden parameters. That is the
 * model of its part number, else the agent's, else an imported one, else the generic one. */
const struct hardware *overrides_base_model(const struct fleet *fleet, const struct device *device,
                                            const struct unit *unit);

/* Returns the labels that the config alone gives the device. */
struct labels overrides_configured_labels(const struct device *device);

/* These only set the stored members, and the store uses them for loading. After any other use,
 * call overrides_changed. */
void overrides_set_model(struct device *device, const char *name);
void overrides_set_json(struct device *device, const char *json);
void overrides_set_label(struct device *device, const char *key, const char *value);
void overrides_remove_label(struct device *device, const char *key);
void overrides_remove_labels(struct device *device);

/* Works out the derived members again. Call this for every device when the config changes. */
void overrides_resolve(const struct fleet *fleet, struct device *device);

/* Carries out all the consequences of a change to the device's overrides, kind, agent or model. */
void overrides_changed(struct fleet *fleet, struct device *device, int64_t now);

/* Replaces the overridden parameters, and records that in the audit trail. */
void overrides_record(struct fleet *fleet, struct device *device, const char *json,
                      const char *actor, int64_t now);

/* Parses overridden parameters into the arena. Returns NULL if `json` is NULL or is wrong. */
const struct hardware *overrides_parse(const char *json, struct arena *arena, struct diag *err);

void overrides_free(struct overrides *overrides);

#endif
