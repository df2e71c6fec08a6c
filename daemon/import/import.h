/* import.h: takes a file of history in, all of it or nothing.
 *
 * A thread reads and stages it. The store takes the rows in one transaction with the devices that
 * they belong to. Then the ledgers and the forecasts are made anew. Imports take turns. */
#ifndef IMPORT_H
#define IMPORT_H
#include "daemon.h"
#include "import/manifest.h"

enum import_result { IMPORT_DONE, IMPORT_BAD_FILE, IMPORT_UNAVAILABLE };

struct import_report {
    enum import_result result;
    const char *error;
    const struct manifest *manifest;
    size_t new_devices;
};

struct import_request {
    FILE *stream; /* is taken over */
    const char *name, *zone, *actor;
    int date_order;
    void (*done)(void *context, const struct import_report *report);
    void *context;
};

/* The request's text must last until `done` is called. */
void import_start(struct daemon *daemon, const struct import_request *request);

/* Rows read so far by the import that is running, or -1. */
int64_t import_progress(const struct daemon *daemon);

#endif
