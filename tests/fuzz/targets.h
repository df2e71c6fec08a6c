/* targets.h: one libFuzzer target for each of our parsers. Each has a directory of seeds. */
#ifndef TARGETS_H
#define TARGETS_H
#include "config/config.h"

/* The input is followed by a NUL, and may also contain NULs. */
struct input {
    const char *text;
    size_t length;
};

/* Returns the default config, which is loaded once and never freed. */
const struct config *fuzz_defaults(void);

/* The targets that have a file of their own. Each file describes the form of its input. */
void fuzz_agent(struct input input);
void fuzz_request(struct input input);

#endif
