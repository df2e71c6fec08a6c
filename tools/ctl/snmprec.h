/* snmprec.h: reads and writes the recordings of snmpsim, whose lines are OID|TAG|VALUE. */
#ifndef SNMPREC_H
#define SNMPREC_H
#include "ctl/walk_text.h"

/* Returns true if the line starts with a numeric OID and a "|". */
bool snmprec_recognises(const char *line);

/* Adds the objects in the remaining lines to the snapshot. Returns 0, or -1 on an error. */
int snmprec_read(struct walk_lines *input, struct snapshot *snapshot, struct diag *err);

/* Appends a line for each object. A snapshot does not know the types of its numbers, so each is
 * written as the first of INTEGER, Gauge32, Counter64 and an Opaque double that can hold it. */
void snmprec_write(const struct snapshot *snapshot, struct buf *out);

#endif
