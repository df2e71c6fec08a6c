/* filter.h: selects devices by the query parameters of a request. */
#ifndef FILTER_H
#define FILTER_H
#include "http/call.h"

#define FILTER_ARGUMENTS                                                                           \
    "kind", "agent", "model", "part", "state", "health", "label", "q", "retired"

/* A device must meet every criterion. -1 and NULL match any device. */
struct filter {
    const struct fleet *fleet;
    int64_t now;
    int kind;
    int state;
    unsigned healths; /* Bit N selects the enum health N. With no bit set, any health matches. */
    const char *agent;
    const char *model;
    const char *part;
    const char *words; /* Text to find in what identifies the device, or in a label's value. */
    struct labels labels;
    bool retired; /* Selects the retired devices in place of the others. */
};

/* Answers 400 and returns false if an argument is wrong. */
bool filter_read(struct call *call, struct filter *filter);
/* Returns true if the filter has any criterion other than `retired`. */
bool filter_has_criteria(const struct filter *filter);

/* Returns true if the device meets every criterion. */
bool filter_matches(const struct filter *filter, const struct device *device);

#endif
