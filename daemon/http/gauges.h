/* gauges.h: the series of single alarms, agents, devices and lasers in /metrics. */
#ifndef GAUGES_H
#define GAUGES_H
#include "http/call.h"

/* Has them added to the call's answer as the client reads it. */
void gauges_start(struct call *call);

#endif
