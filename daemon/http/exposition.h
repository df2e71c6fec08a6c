/* exposition.h: writes Prometheus's text format. Each name gets the prefix "lifetimed_". */
#ifndef EXPOSITION_H
#define EXPOSITION_H
#include "base/buf.h"

/* Starts a family of metrics. All of its samples must follow before the next heading. */
void exposition_heading(struct buf *out, const char *name, const char *type, const char *help);

/* Appends a sample, unless its value is not finite. `labels` is NULL, or a list of alternating
 * names and values that ends in NULL. */
void exposition_sample(struct buf *out, const char *name, const char *const *labels, double value);

/* Appends a family with one sample. It is a counter if its name has "_total", and else a gauge. */
void exposition_single(struct buf *out, const char *name, const char *help, double value);

#endif
