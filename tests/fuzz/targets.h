/* targets.h: one libFuzzer target for each of our parsers. Each has a folder of seeds. */
#ifndef TARGETS_H
#define TARGETS_H
#include "config/config.h"

/* The input is followed by a NUL, and may hold others. */
struct input {
    const char *text;
    size_t length;
};

const struct config *fuzz_defaults(void);

void fuzz_agent(struct input input);
void fuzz_request(struct input input);

#endif
