#include "forward/forwarder.h"

#include <event2/event.h>
#include <math.h>
#include <unistd.h>

#include "clock.h"
#include "fleet/accounting.h"
#include "fleet/status.h"
#include "forward/copy.h"
#include "forward/postgres.h"
#include "jobs.h"
#include "log.h"
#include "text/json.h"

/* A large fleet's figures take turns, so that a million come round in ten intervals. */
enum { DEVICES_A_PARCEL = 2000, DEVICES_A_ROUND = 100000 };

/* A round sends history until there is no more, and then figures. */
struct forwarder {
    struct job job; /* first */
    struct daemon *daemon;
    struct jobs *jobs;
    struct postgres *postgres;
    struct event *timer;

    struct parcel parcel;
    struct arena arena; /* the parcel's */
    bool sending, history_sent;
    size_t next_device, devices_sent;
    int64_t began, caught_up, pause;
    char *error;
};

static void add_figures(struct buf *out, const struct fleet *fleet, const struct device *device,
                        int64_t now)
{
    const struct hardware *model = figures_model(fleet, device);
    struct ageing_params params = figures_response(fleet, device);
    struct sleep_figures sleep = figures_of(&params, books_ledger(device->unit));
    struct remaining remaining = figures_remaining(fleet, device, now);
    struct stakes stakes =
        cost_stakes(model, &params, &fleet->config->costs, sleep.tau, sleep.f_tr);
    struct buf labels = { 0 };

    json_append_to(&labels, labels_as_json(figures_labels(device)));
    copy_text(out, device->id);
    copy_text(out, kind_names[device->kind]);
    copy_text(out, model->name);
    copy_text(out, device->agent ? device->agent->name : NULL);
    copy_text(out, device->unit->serial);
    copy_text(out, labels.data);
    copy_text(out, device->retired ? "t" : "f");
    copy_text(out, device->agent && device->agent->elsewhere ? "t" : "f");
    copy_text(out, state_names[figures_state(device)]);
    copy_time(out, figures_last_seen(device));
    copy_number(out, in_hours(ledger_observed(&sleep.ledger)));
    copy_number(out, (double)sleep.ledger.cycles);
    copy_number(out, sleep.tau);
    copy_number(out, sleep.f_tr);
    copy_number(out, sleep.af);
    copy_number(out, figures_of(&params, figures_recent(device->unit)).af);
    copy_number(out, round(remaining.hours));
    copy_text(out, remaining.limited_by);
    copy_number(out, stakes.saving - stakes.extra_repair);
    copy_time(out, now);
    buf_puts(out, "\n");
    buf_free(&labels);
}

/* No two daemons that are running have the same. */
static const char *default_name(struct arena *arena, const char *database)
{
    char host[256] = "", *path = realpath(database, NULL);

    gethostname(host, sizeof host - 1);

    const char *name = arena_printf(arena, "%s:%s", host, path ? path : database);

    free(path);
    return name;
}

static void pack(struct forwarder *f)
{
    const struct fleet *fleet = &f->daemon->fleet;
    const struct config *config = f->daemon->config;
    struct arena *arena = &f->arena;
    int64_t now = clock_now();

    arena_free(arena);
    buf_free(&f->parcel.figures);
    f->parcel = (struct parcel){
        .config = { arena_strdup(arena, config->postgres.url),
                    config->postgres.name ? arena_strdup(arena, config->postgres.name)
                                          : default_name(arena, config->database),
                    arena_strdup(arena, config->postgres.schema), config->postgres.interval },
        .database = arena_strdup(arena, config->database),
        .cancelled = &f->job.cancelled
    };
    for (size_t n = 0;
         f->history_sent && n < DEVICES_A_PARCEL && f->devices_sent < fleet->devices.n;
         n++, f->devices_sent++)
        add_figures(&f->parcel.figures, fleet,
                    fleet->devices.at[f->next_device++ % fleet->devices.n], now);
    f->began = f->history_sent ? f->began : now;
}

static void on_timer(evutil_socket_t fd, short what, void *opaque)
{
    struct forwarder *f = opaque;

    (void)fd, (void)what;
    if (f->sending)
        return;
    if (!f->daemon->config->postgres.url) {
        postgres_free(f->postgres);
        f->postgres = postgres_new();
        return;
    }
    pack(f);
    f->sending = true;
    jobs_add(f->jobs, &f->job);
}

static void send_parcel(struct job *job)
{
    struct forwarder *f = (struct forwarder *)job;

    postgres_send(f->postgres, &f->parcel);
}

static void note_outcome(struct forwarder *f, const char *error)
{
    if (error && !f->error)
        log_warning("postgres: %s", error);
    else if (!error && f->error)
        log_info("postgres: reached again, and catching up");
    xstrset(&f->error, error);
    f->pause = error ? MIN(MAX(2 * f->pause, SECOND), MIN(f->parcel.config.interval, MINUTE)) : 0;
}

static void on_sent(struct job *job)
{
    struct forwarder *f = (struct forwarder *)job;

    f->sending = false;
    if (job->cancelled)
        return;
    note_outcome(f, diag_failed(&f->parcel.err) ? f->parcel.err.text : NULL);
    f->history_sent = !f->error && (f->history_sent || !f->parcel.more);

    bool finished =
        f->history_sent && f->devices_sent >= MIN(f->daemon->fleet.devices.n, DEVICES_A_ROUND);

    f->caught_up = finished ? f->began : f->caught_up;
    f->history_sent &= !finished;
    f->devices_sent = f->history_sent ? f->devices_sent : 0;
    clock_arm(f->timer, finished ? f->parcel.config.interval : f->pause);
}

struct forwarder *forwarder_new(struct daemon *daemon)
{
    struct forwarder *f = xcalloc(1, sizeof *f);

    f->job.work = send_parcel;
    f->job.done = on_sent;
    f->daemon = daemon;
    f->jobs = jobs_new(daemon->base);
    f->postgres = postgres_new();
    f->timer = evtimer_new(daemon->base, on_timer, f);
    return f;
}

void forwarder_configure(struct forwarder *f)
{
    clock_arm(f->timer, 0);
}

void forwarder_free(struct forwarder *f)
{
    f->job.cancelled = true;
    if (f->sending)
        postgres_interrupt(f->postgres);
    jobs_stop(f->jobs);
    jobs_free(f->jobs);
    postgres_free(f->postgres);
    event_free(f->timer);
    arena_free(&f->arena);
    buf_free(&f->parcel.figures);
    free(f->error);
    free(f);
}

struct forwarder_health forwarder_health(const struct forwarder *f)
{
    return (struct forwarder_health){ f->error, f->caught_up };
}
