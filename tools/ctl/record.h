/* record.h: the last step of `probe --record`, which saves the recording and tells the user. */
#ifndef RECORD_H
#define RECORD_H
#include "ctl/inspect.h"

/* Finishes and saves the recording, and probes it to check that it gives the devices of `report`.
 * Returns a new JSON object that says what was saved, or NULL on an error. */
json_t *record_save(const struct config *config, struct agent_config *agent,
                    struct recording *recording, const json_t *report, const char *path,
                    struct diag *err);

/* Prints the member "recording" of a report, which is the result of record_save(). */
void record_print(const json_t *report);

#endif
