/* forecaster.h: keeps every laser's forecast fresh, and every ledger true after an import. */
#ifndef FORECASTER_H
#define FORECASTER_H
#include "daemon.h"

/* Notes that the device's forecasts should be made anew. */
void outlook_want(struct daemon *daemon, struct device *device);

/* The same for every device, at a start or a reload. A large fleet is spared unless its parameters
 * have changed. */
void outlook_want_all(struct daemon *daemon, bool changed);

/* For the rounds: wants them if they are a day old, and now and then starts on what is wanted. */
void outlook_check(struct daemon *daemon, struct device *device, int64_t now);
void outlook_tick(struct daemon *daemon, int64_t now);

/* Recomputes the ledgers that an import has outdated, makes the wanted forecasts, reviews those
 * devices' alarms, and calls back. */
void outlook_renew(struct daemon *daemon, void (*done)(void *context), void *context);

#endif
