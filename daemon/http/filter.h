/* filter.h: which devices a request means. */
#ifndef FILTER_H
#define FILTER_H
#include "http/call.h"

#define FILTER_ARGUMENTS "kind", "agent", "model", "state", "label", "q", "retired"

struct filter {
    const struct fleet *fleet;
    int kind, state; /* -1: any */
    const char *agent, *model, *words;
    struct labels labels;
    bool retired;
};

/* Answers 400 and returns false if an argument is wrong. */
bool filter_read(struct call *call, struct filter *filter);
bool filter_is_narrow(const struct filter *filter); /* it asks for something */
bool filter_admits(const struct filter *filter, const struct device *device);

#endif
