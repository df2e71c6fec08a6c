/* walk_file.h: loads a saved walk, which is an .snmprec file or the output of `snmpwalk -On`. */
#ifndef WALK_FILE_H
#define WALK_FILE_H
#include "ctl/snapshot.h"

/* Fills an empty snapshot, and sorts it. The format is recognised from the content. The path must
 * outlive the snapshot. Returns 0, or -1 on an error. Free the snapshot in either case. */
int walk_file_load(const char *path, struct snapshot *snapshot, struct diag *err);

#endif
