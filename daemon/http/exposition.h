/* exposition.h: Prometheus's text format. */
#ifndef EXPOSITION_H
#define EXPOSITION_H
#include "base/buf.h"

/* Names are given without the prefix "lifetimed_". A family's samples must follow its heading. */
void exposition_heading(struct buf *out, const char *name, const char *type, const char *help);

/* The labels, which may be NULL, are names and values in turn. A NAN is left out. */
void exposition_sample(struct buf *out, const char *name, const char *const *labels, double value);

/* A family of one sample. It is a counter if its name ends in "_total". */
void exposition_single(struct buf *out, const char *name, const char *help, double value);

#endif
