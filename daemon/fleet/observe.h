/* observe.h: the one way in for what agents say. */
#ifndef OBSERVE_H
#define OBSERVE_H
#include "fleet/fleet.h"

/* The agent has answered. Unless its run of answers was broken, the time since the last one
 * counts as observed. Returns the time to record, which is `now` unless that has been used. */
int64_t observe_answer(struct fleet *fleet, struct agent *agent, int64_t now);

/* A poll went unanswered. */
void observe_silence(struct fleet *fleet, struct agent *agent);

/* Takes sysUpTime, or NAN, before the answer that it came with. True if the agent has restarted. */
bool observe_uptime(struct fleet *fleet, struct agent *agent, double uptime, int64_t now);

/* Takes observations made at the time that observe_answer gave. If they are `all` of the agent's
 * devices, any other has gone. Returns true if serials should be read soon. */
bool observe_devices(struct fleet *fleet, struct agent *agent,
                     const struct observation *observations, size_t n, bool all);

/* The agent says that a laser is at its end of life, or no longer is, but not which. */
void observe_end_of_life(struct fleet *fleet, struct agent *agent, bool reported);

/* Retires the device if it has been gone for long enough. */
void observe_absence(struct fleet *fleet, struct device *device, int64_t now);

#endif
