/* The routes that read all of the store: export, backup and verify.
 *
 * Each is written to a file at the disk's pace and then sent at the client's, so that a client
 * which stalls holds no snapshot open, and the write-ahead log does not grow. */
#include "http/routes.h"

#include <unistd.h>

#include "base/units.h"
#include "jobs.h"
#include "store/audit/verify.h"
#include "store/export/export.h"
#include "store/store.h"
#include "text/words.h"

enum { MOST_OPEN = 8 };

struct audit {
    struct job job;
    struct call *call;
    struct export_request export;
    const char *head, *scratch;
    FILE *file;
    long skip;
    json_t *report;
    struct diag err;
};

static void release(void *open_audits)
{
    size_t *count = open_audits;

    (*count)--;
}

static void done(struct job *job)
{
    struct audit *audit = (struct audit *)job;
    struct call *call = audit->call;

    if (job->cancelled || diag_failed(&audit->err)) {
        call_fail(call, 503, "%s",
                  job->cancelled ? "the daemon is stopping; try again later" : audit->err.text);
        json_decref(audit->report);
        if (audit->file)
            fclose(audit->file);
    } else if (audit->report) {
        call_answer(call, audit->report);
    } else {
        call->file = audit->file;
        call->file_start = audit->skip;
    }
    call->resume(call);
}

/* Answers 503 and gives NULL if it cannot be. */
static struct audit *start(struct call *call, void (*work)(struct job *job))
{
    struct audit *audit = ARENA_NEW(&call->arena, struct audit, 1);

    if (*call->open_audits == MOST_OPEN) {
        call_fail(call, 503,
                  "%d exports, backups and checks are under way; try again when one has ended",
                  MOST_OPEN);
        return NULL;
    }
    (*call->open_audits)++;
    arena_defer(&call->arena, release, call->open_audits);
    *audit = (struct audit){ .job = { .work = work, .done = done },
                             .call = call,
                             .export = { .database = arena_strdup(&call->arena,
                                                                  call_config(call)->database),
                                         .cancelled = &audit->job.cancelled },
                             .scratch = store_scratch_path(call->parts->store, &call->arena) };
    call->deferred = true;
    return audit;
}

/* It loses its name at once, so that nothing is left behind. */
static void open_scratch(struct audit *audit, const char *mode)
{
    audit->file = fopen(audit->scratch, mode);
    unlink(audit->scratch);
    if (!audit->file)
        diag_fail(&audit->err, NOWHERE,
                  "no file can be kept beside the database; free some disk space there");
}

static void write_export(struct job *job)
{
    struct audit *audit = (struct audit *)job;

    open_scratch(audit, "w+be");
    if (audit->file)
        audit->skip = export_write(&audit->export, audit->file, &audit->err);
}

void route_export(struct call *call)
{
    const char *device = call_argument(call, "device"), *part = call_argument(call, "shard");
    struct shard shard = { 0 };
    const struct fleet *fleet = call->parts->fleet;
    struct interval window = { 0, FOREVER / 2 };
    int topic = -1, jsonl = 0;
    struct audit *audit;

    if (!call_choice(call, "what", topic_names, &topic) ||
        !call_choice(call, "format", WORDS("csv", "jsonl"), &jsonl) ||
        !call_time(call, "from", &window.start) || !call_time(call, "to", &window.end))
        return;
    if (topic < 0) {
        call_fail(
            call, 400,
            "say what to export: states, readings, daily, alarms, events, devices or parameters");
    } else if (part &&
               (!shard_parse(part, &shard) || (topic > TOPIC_DAILY && topic != TOPIC_DEVICES))) {
        call_fail(call, 400,
                  "cannot export by this shard; write it like 3/4, with an index below the count, "
                  "and ask for states, readings, daily or devices");
    } else if (window.start >= window.end) {
        call_fail(call, 400, "from is not before to; swap them");
    } else if (device && !fleet_find_device(fleet, device) && !fleet_find_agent(fleet, device)) {
        call->subject = device;
        routes_device(call);
    } else if ((audit = start(call, write_export))) {
        audit->export.topic = (enum topic)topic;
        audit->export.jsonl = jsonl;
        audit->export.window = window;
        audit->export.shard = shard;
        audit->export.device = arena_strdup(&call->arena, device);
        call->content_type = jsonl ? "application/x-ndjson" : "text/csv; charset=utf-8";
        jobs_add(call->parts->audit_jobs, &audit->job);
    }
}

static void write_backup(struct job *job)
{
    struct audit *audit = (struct audit *)job;

    if (export_backup(audit->export.database, audit->scratch, &job->cancelled, &audit->err) == 0)
        open_scratch(audit, "rbe");
}

void route_backup(struct call *call)
{
    struct audit *audit = start(call, write_backup);

    if (!audit)
        return;
    call->content_type = "application/vnd.sqlite3";
    jobs_add(call->parts->audit_jobs, &audit->job);
}

static void verify(struct job *job)
{
    struct audit *audit = (struct audit *)job;

    audit->report =
        verify_database(audit->export.database, audit->head, &job->cancelled, &audit->err);
}

void route_verify(struct call *call)
{
    struct audit *audit = start(call, verify);

    if (!audit)
        return;
    audit->head = arena_strdup(&call->arena, call_argument(call, "head"));
    jobs_add(call->parts->audit_jobs, &audit->job);
}
