/* writer.h: the thread that commits batches, so that a slow disk never delays the loop. The work
 * in flight is the only data that the two threads share. */
#ifndef WRITER_H
#define WRITER_H
#include "store/database.h"

struct writer;

/* This runs on the writer's thread. */
typedef void writer_work(void *context, struct database *db);

/* Takes over the connection, and zeroes *db. Returns NULL, and leaves *db alone, if no thread can
 * be started. */
struct writer *writer_start(struct database *db);

/* Ends the thread and closes the connection. No work may be in flight. Accepts NULL. */
void writer_stop(struct writer *writer);

/* A descriptor that becomes readable when the work is finished. */
int writer_fd(const struct writer *writer);

/* Do not touch what the work uses, or submit more, until writer_finish has returned. */
void writer_submit(struct writer *writer, writer_work *work, void *context);

/* Waits for the work to end. */
void writer_finish(struct writer *writer);

/* The connection. The loop may use it while no work is in flight. */
struct database *writer_database(struct writer *writer);

#endif
