/* The routes that read all of the store: export, backup and verify.
 *
 * A worker thread writes each result to a scratch file, which is then sent. A client that stalls
 * therefore holds no snapshot open, and the write-ahead log does not grow. */
#include "http/routes.h"

#include <errno.h>
#include <unistd.h>

#include "base/units.h"
#include "jobs.h"
#include "store/audit/verify.h"
#include "store/export/export.h"
#include "store/restore.h"
#include "store/store.h"
#include "text/json.h"
#include "text/words.h"

enum { MAX_OPEN_AUDITS = 8 };

/* One export, backup or check. It lives in the call's arena. */
struct audit {
    struct job job; /* Must be first: the job's callbacks cast it to the audit. */
    struct call *call;
    struct export_request export; /* A backup and a check use only its `database`. */
    const char *head;             /* The head that a check must find, or NULL. */
    const char *scratch;          /* The path of the scratch file. */
    int64_t started;

    /* The result is a file, a report or an error. */
    FILE *file;
    long skip; /* How many bytes at the start of the file are not sent. */
    json_t *report;
    struct diag err;
};

static void release_slot(void *open_audits)
{
    size_t *count = open_audits;

    (*count)--;
}

static void on_done(struct job *job)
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
        if (json_array_size(member(audit->report, "findings")) > 0)
            store_suspect_damage(call->parts->store);
        call_answer(call, audit->report);
    } else {
        call->file = audit->file;
        call->file_start = audit->skip;
    }
    call->resume(call);
}

/* Prepares a job and defers the call. Answers 503 and returns NULL if too many are under way, or
 * if the database is not in its place. */
static struct audit *new_audit(struct call *call, void (*work)(struct job *job))
{
    struct audit *audit = ARENA_NEW(&call->arena, struct audit, 1);
    const char *database = store_path(call->parts->store);
    const char *trouble = store_health(call->parts->store).trouble;

    if (!database) {
        call_fail(call, 503, "%s",
                  trouble ? trouble : "the database is not in its place; try again");
        return NULL;
    }
    if (*call->open_audits == MAX_OPEN_AUDITS) {
        call_fail(call, 503,
                  "%d exports, backups and checks are under way; try again when one has ended",
                  MAX_OPEN_AUDITS);
        return NULL;
    }
    (*call->open_audits)++;
    arena_defer(&call->arena, release_slot, call->open_audits);
    *audit = (struct audit){ .job = { .work = work, .done = on_done },
                             .call = call,
                             .started = call->now,
                             .export = { .database = arena_strdup(&call->arena, database),
                                         .cancelled = &audit->job.cancelled },
                             .scratch = store_scratch_path(call->parts->store, &call->arena) };
    call->deferred = true;
    return audit;
}

/* The file is unlinked at once, so that nothing is left behind. */
static void open_scratch(struct audit *audit, const char *mode)
{
    audit->file = fopen(audit->scratch, mode);
    if (!audit->file) {
        struct fault fault = fault_of_errno(audit->export.database, errno);

        diag_fail(&audit->err, NOWHERE, "no file can be kept beside the database: %s; %s",
                  fault.reason, fault.remedy);
    }
    unlink(audit->scratch);
}

static void write_export(struct job *job)
{
    struct audit *audit = (struct audit *)job;

    open_scratch(audit, "w+be");
    if (audit->file)
        audit->skip = export_write(&audit->export, audit->file, &audit->err);
}

static bool can_export_by_shard(enum topic topic)
{
    return topic == TOPIC_STATES || topic == TOPIC_READINGS || topic == TOPIC_DAILY ||
           topic == TOPIC_DEVICES;
}

/* Answers 400 or 404, and returns false, if an argument is wrong. */
static bool read_export_arguments(struct call *call, struct export_request *export)
{
    const struct fleet *fleet = call->parts->fleet;
    const char *device = call_resolve_id(call, call_argument(call, "device"));
    const char *shard = call_argument(call, "shard");
    int topic = -1;
    int jsonl = 0;

    export->window = (struct interval){ 0, FOREVER / 2 };
    if (!call_choice(call, "what", topic_names, &topic) ||
        !call_choice(call, "format", WORDS("csv", "jsonl"), &jsonl) ||
        !call_time(call, "from", &export->window.start) ||
        !call_time(call, "to", &export->window.end))
        return false;
    if (topic < 0)
        return call_fail(
            call, 400,
            "say what to export: states, readings, daily, alarms, events, devices or parameters");
    export->topic = (enum topic)topic;
    export->jsonl = jsonl;
    if (shard && !(shard_parse(shard, &export->shard) && can_export_by_shard(export->topic)))
        return call_fail(
            call, 400,
            "cannot export by this shard; write it like 3/4, with an index below the count, "
            "and ask for states, readings, daily or devices");
    if (export->window.start >= export->window.end)
        return call_fail(call, 400, "from is not before to; swap them");
    if (device && !fleet_find_device(fleet, device) && !fleet_find_agent(fleet, device)) {
        call->subject = device;
        routes_device(call); /* This answers the usual 404. */
        return false;
    }
    export->device = arena_strdup(&call->arena, device);
    return true;
}

void route_export(struct call *call)
{
    struct export_request export = { 0 };

    if (!read_export_arguments(call, &export))
        return;

    struct audit *audit = new_audit(call, write_export);

    if (!audit)
        return;
    export.database = audit->export.database;
    export.cancelled = audit->export.cancelled;
    audit->export = export;
    call->content_type = export.jsonl ? "application/x-ndjson" : "text/csv; charset=utf-8";
    jobs_add(call->parts->audit_jobs, &audit->job);
}

static void write_backup(struct job *job)
{
    struct audit *audit = (struct audit *)job;

    if (export_backup(audit->export.database, audit->scratch, &job->cancelled, &audit->err) == 0 &&
        restore_mark_backup(audit->scratch, audit->started, &audit->err) == 0)
        open_scratch(audit, "rbe");
    else
        unlink(audit->scratch);
}

void route_backup(struct call *call)
{
    struct audit *audit = new_audit(call, write_backup);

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
    struct diag err = { 0 };

    if (verify_check_head(call_argument(call, "head"), &err) < 0) {
        call_fail(call, 400, "%s", err.text);
        return;
    }

    struct audit *audit = new_audit(call, verify);

    if (!audit)
        return;
    audit->head = arena_strdup(&call->arena, call_argument(call, "head"));
    jobs_add(call->parts->audit_jobs, &audit->job);
}
