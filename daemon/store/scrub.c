#include "store/scrub.h"

#include "base/units.h"
#include "clock.h"
#include "jobs.h"
#include "store/schema.h"

#define MIN_INTERVAL (10 * SECOND)
#define MAX_INTERVAL DAY

enum {
    ROUTINE_PAUSE = 1000, /* The pause after a check, as a multiple of the check's duration. */
    SUSPICION_PAUSE = 10, /* The same before a check that was asked for. */
    BYTES_PER_MS_OF_FIRST_PAUSE = 1000,
};

struct scrub {
    struct job job; /* Must be first: the job's callbacks cast it to the scrub. */
    struct jobs *jobs;

    /* While a check runs, these belong to its thread. */
    char *path;
    bool thorough;
    struct fault found;

    bool running;
    bool has_ended; /* `found` waits for the next scrub_advance. */
    bool discarded;
    bool suspected;
    unsigned damaged_reads; /* The count of database_damaged_reads that has been acted on. */

    /* These times are monotonic. */
    int64_t started;
    int64_t routine_due;
    int64_t not_before;

    bool has_result;
    struct fault result;
};

static void check(struct job *job)
{
    struct scrub *scrub = (struct scrub *)job;
    struct database db;
    struct diag err = { 0 };

    if (schema_open_snapshot(&db, scrub->path, &job->cancelled, &err) == 0)
        scrub->found = database_check(&db, scrub->thorough);
    else
        scrub->found = fault_of_database(&db);
    database_close(&db);
}

static void on_checked(struct job *job)
{
    struct scrub *scrub = (struct scrub *)job;
    int64_t now = clock_monotonic();
    int64_t duration = now - scrub->started;

    scrub->running = false;
    scrub->has_ended = !job->cancelled;
    scrub->routine_due = now + MIN(MAX(ROUTINE_PAUSE * duration, MIN_INTERVAL), MAX_INTERVAL);
    scrub->not_before = now + SUSPICION_PAUSE * duration;
}

/* A check also fails if the files were taken away under it. So its result counts only once they
 * have been found in place afterwards. */
static void take_result(struct scrub *scrub)
{
    enum fault_kind kind = scrub->found.kind;

    scrub->has_ended = false;

    /* A check that could not run, for instance for lack of descriptors, says nothing. */
    if (scrub->discarded || (kind != FAULT_NONE && kind != FAULT_DAMAGED && kind != FAULT_IO)) {
        scrub->suspected = scrub->suspected || scrub->thorough;
        return;
    }

    /* The check's own reads, and any others that met the same damage, need no further check. */
    if (kind != FAULT_NONE)
        scrub->damaged_reads = database_damaged_reads();
    scrub->result = scrub->found;
    scrub->has_result = true;
}

struct scrub *scrub_new(struct event_base *base, int64_t bytes)
{
    struct scrub *scrub = xcalloc(1, sizeof *scrub);

    scrub->job.work = check;
    scrub->job.done = on_checked;
    scrub->jobs = jobs_new(base);
    scrub->damaged_reads = database_damaged_reads();
    scrub->routine_due = clock_monotonic() + MIN(bytes / BYTES_PER_MS_OF_FIRST_PAUSE, HOUR);
    return scrub;
}

void scrub_free(struct scrub *scrub)
{
    if (!scrub)
        return;
    jobs_stop(scrub->jobs);
    jobs_free(scrub->jobs);
    free(scrub->path);
    free(scrub);
}

void scrub_advance(struct scrub *scrub, const char *path)
{
    int64_t now = clock_monotonic();

    if (scrub->running)
        return;
    if (scrub->has_ended)
        take_result(scrub);

    unsigned damaged_reads = database_damaged_reads();

    if (damaged_reads != scrub->damaged_reads)
        scrub->suspected = true;
    scrub->damaged_reads = damaged_reads;
    if (now < (scrub->suspected ? scrub->not_before : scrub->routine_due))
        return;

    /* Only a thorough check can tell that damage is gone. */
    scrub->thorough = scrub->suspected || scrub->result.kind;
    scrub->suspected = false;
    scrub->discarded = false;
    scrub->running = true;
    scrub->started = now;
    scrub->job.cancelled = false;
    xstrset(&scrub->path, path);
    jobs_add(scrub->jobs, &scrub->job);
}

void scrub_suspect(struct scrub *scrub)
{
    scrub->suspected = true;
}

void scrub_discard(struct scrub *scrub)
{
    scrub->discarded = true;
}

const struct fault *scrub_result(const struct scrub *scrub)
{
    return scrub->has_result ? &scrub->result : NULL;
}
