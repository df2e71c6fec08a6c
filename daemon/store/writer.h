/* writer.h: the thread that commits batches, so that a slow disk never delays the loop. The batch
 * in flight is the only data that the two threads share. */
#ifndef WRITER_H
#define WRITER_H
#include "store/batch.h"

struct writer;

/* Takes over the connection, and zeroes *db. Returns NULL, and leaves *db alone, if no thread can
 * be started. */
struct writer *writer_start(struct database *db);

/* Ends the thread and closes the connection. No batch may be in flight. Accepts NULL. */
void writer_stop(struct writer *writer);

/* A descriptor that becomes readable when a batch is finished. */
int writer_fd(const struct writer *writer);

/* Starts a commit. Do not touch the batch, or submit another, until writer_finish has returned. */
void writer_submit(struct writer *writer, const struct batch *batch);

/* Waits for the commit. Returns NULL, or the reason why it failed, which the caller frees. */
char *writer_finish(struct writer *writer);

#endif
