/* snmpwalk.h: reads the output of Net-SNMP's `snmpwalk -On` and `snmpbulkwalk -On`. */
#ifndef SNMPWALK_H
#define SNMPWALK_H
#include "ctl/walk_text.h"

/* Returns true if the line starts an object, whether its name is numeric or symbolic. */
bool snmpwalk_recognises(const char *line);

/* Adds the objects in the remaining lines to the snapshot. Returns 0, or -1 on an error. */
int snmpwalk_read(struct walk_lines *input, struct snapshot *snapshot, struct diag *err);

#endif
