/* gauges.h: the series of single alarms, agents, devices and lasers in /metrics. */
#ifndef GAUGES_H
#define GAUGES_H
#include "http/call.h"

/* Sets the call's producer, which appends these series to the answer as the client reads it. */
void gauges_start(struct call *call);

#endif
