/* lifetimed: wires the parts together, and runs the loop. */
#include <event2/event.h>
#include <getopt.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#ifdef HAVE_LIBSYSTEMD
#include <systemd/sd-daemon.h>
#else
#define sd_notify(unset, state) ((void)0)
#endif

#include "alarm/rules.h"
#include "alarm/shelves.h"
#include "clock.h"
#include "daemon.h"
#include "fleet/status.h"
#include "fleet/observe.h"
#include "fleet/parameters.h"
#include "forward/forwarder.h"
#include "http/server.h"
#include "jobs.h"
#include "log.h"
#include "notify/notifier.h"
#include "forecast/forecaster.h"
#include "snmp/poller.h"
#include "snmp/usm.h"
#include "store/store.h"

#define ROUNDS_INTERVAL SECOND
#define STORE_GRACE (3 * SECOND) /* a lock held for less is no cause for alarm */

enum { DEVICES_A_ROUND = 200, EXIT_USAGE = 2 };

static const char usage[] =
    "Usage: lifetimed [-c FILE] [--check]\n"
    "Watches the wear of network hardware over SNMP. Runs in the foreground, and logs to stderr.\n"
    "\n"
    "  -c, --config FILE  the config (default " DEFAULT_CONFIG ")\n"
    "      --check        check the config and the files that it names, and exit\n"
    "  -h, --help         show this text\n"
    "  -V, --version      show the version\n"
    "\n"
    "SIGHUP reloads the config. SIGTERM and SIGINT save everything and exit.\n"
    "\n"
    "Examples: lifetimed --check -c lifetimed.yaml\n"
    "          lifetimed -c lifetimed.yaml\n"
    "\n"
    "`lifetimectl status` shows how it is doing. See also lifetimed(8) and lifetimed.yaml(5).\n";

static void settle_alarms(struct daemon *daemon, int64_t now)
{
    rules_review_asked(&daemon->alarms, now);
    if (daemon->alarms.dirty.n)
        store_flush(daemon->store);
    notifier_wake(daemon->notifier, daemon->store);
}

static void on_poll(void *context, struct agent *agent)
{
    struct daemon *daemon = context;
    int64_t now = clock_now();

    rules_review_agent(&daemon->alarms, agent, now);
    settle_alarms(daemon, now);
}

static bool has_room(void *context)
{
    return store_keeps_up(((struct daemon *)context)->store);
}

/* Looks in on a few devices at a time, for what changes with time alone. */
static void on_rounds(evutil_socket_t fd, short what, void *opaque)
{
    struct daemon *daemon = opaque;
    struct fleet *fleet = &daemon->fleet;
    struct store_health store = store_health(daemon->store);
    int64_t now = clock_now();

    (void)fd, (void)what;
    for (size_t i = 0; i < MIN(fleet->devices.n, DEVICES_A_ROUND); i++) {
        struct device *device = fleet->devices.at[daemon->rounds_at++ % fleet->devices.n];

        observe_absence(fleet, device, now);
        figures_refresh(fleet, device->unit, now, 10 * MINUTE);
        outlook_check(daemon, device, now);
        fleet_ask_review(fleet, device);
    }
    outlook_tick(daemon, now);
    if (shelves_advance(&daemon->alarms, now))
        alarms_reconsider(&daemon->alarms, now);
    if (!store.fault || store.failing_for >= STORE_GRACE)
        rules_review_store(&daemon->alarms, store.fault, now);
    settle_alarms(daemon, now);
    sd_notify(0, "WATCHDOG=1");
}

static void adopt(struct daemon *daemon, struct config *config)
{
    daemon->config = config;
    VEC_EACH (warning, config->warnings)
        log_warning("%s", *warning);
    fleet_configure(&daemon->fleet, config);
    outlook_want_all(daemon, parameters_record(&daemon->fleet, clock_now()));
    notifier_configure(daemon->notifier);
    shelves_advance(&daemon->alarms, clock_now());
    alarms_reconsider(&daemon->alarms, clock_now());
    VEC_EACH (agent, daemon->fleet.agents) {
        if ((*agent)->config)
            continue;
        rules_review_agent(&daemon->alarms, *agent, clock_now());
        VEC_EACH (device, (*agent)->devices)
            observe_absence(&daemon->fleet, *device, clock_now());
    }
    forwarder_configure(daemon->forwarder);
    settle_alarms(daemon, clock_now());
}

static int check_reloadable(const struct config *old, const struct config *fresh, struct diag *err)
{
    const char *fixed = config_needs_restart(old, fresh);

    return fixed ? diag_fail(err, (struct place){ fresh->path, 0 },
                             "%s cannot change while running; change it back, or restart", fixed)
                 : 0;
}

static void on_reload(evutil_socket_t signal_number, short what, void *opaque)
{
    struct daemon *daemon = opaque;
    struct diag *err = &daemon->reload_error;

    (void)signal_number, (void)what;
    *err = (struct diag){ 0 };

    struct config *old = daemon->config, *fresh = config_load(old->path, err);

    if (!fresh || check_reloadable(old, fresh, err) < 0 ||
        server_prepare(daemon->server, fresh, err) < 0) {
        log_error("%s", err->text);
        log_warning("not reloaded: the old config stays in force");
        config_free(fresh);
        return;
    }
    adopt(daemon, fresh);
    poller_configure(daemon->poller);
    config_free(old);
    log_info("reloaded %s: %zu agents", fresh->path, fresh->agents.n);
}

static void on_stop(evutil_socket_t signal_number, short what, void *base)
{
    (void)signal_number, (void)what;
    event_base_loopbreak(base);
}

/* History must not run backwards, even if the system's clock has. */
static void start_clock(struct daemon *daemon)
{
    int64_t system = clock_now(), latest = store_not_before(daemon->store);

    VEC_EACH (agent, daemon->fleet.agents)
        latest = MAX(latest, (*agent)->heard_until);
    if (latest > system + MINUTE)
        log_warning("the system's clock is behind the stored history; set it right, or times will "
                    "be ahead of it");
    clock_start(latest);
    daemon->started = clock_now();
}

static void serve(struct daemon *daemon)
{
    struct event *rounds = event_new(daemon->base, -1, EV_PERSIST, on_rounds, daemon);

    outlook_tick(daemon, clock_now());
    clock_arm(rounds, ROUNDS_INTERVAL);
    log_info("lifetimed " PACKAGE_VERSION " watches %zu agents; %zu devices are on record",
             daemon->config->agents.n, daemon->fleet.devices.n);
    sd_notify(0, "READY=1");
    event_base_dispatch(daemon->base);
    sd_notify(0, "STOPPING=1");
    event_free(rounds);
}

static int run(struct config *config, struct diag *err)
{
    struct daemon daemon = { .base = event_base_new(),
                             .config = config,
                             .alarms.fleet = &daemon.fleet };
    struct event *signals[] = {
        evsignal_new(daemon.base, SIGHUP, on_reload, &daemon),
        evsignal_new(daemon.base, SIGTERM, on_stop, daemon.base),
        evsignal_new(daemon.base, SIGINT, on_stop, daemon.base),
    };

    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    for (size_t i = 0; i < COUNT(signals); i++)
        event_add(signals[i], NULL);
    daemon.jobs = jobs_new(daemon.base);
    daemon.audits = jobs_new(daemon.base);
    daemon.forwarder = forwarder_new(&daemon);
    daemon.notifier = notifier_new(daemon.base, &daemon.alarms);
    usm_start_engine(config->traps.engine_id, config->traps.engine_id_length);
    clock_start(NEVER);
    daemon.store = store_open(config->database, daemon.base, &daemon.alarms, err);
    if (daemon.store) {
        start_clock(&daemon);
        adopt(&daemon, config);
        daemon.server = server_start(&daemon, err);
    }
    if (daemon.server)
        daemon.poller = poller_new(daemon.base, &daemon.fleet,
                                   (struct poll_listener){ on_poll, has_room, &daemon }, err);
    if (daemon.poller)
        serve(&daemon);
    poller_free(daemon.poller);
    daemon.stopping = true;
    forwarder_free(daemon.forwarder);
    jobs_stop(daemon.jobs);
    jobs_stop(daemon.audits);
    store_close(daemon.store, err);
    notifier_free(daemon.notifier);
    jobs_free(daemon.jobs);
    jobs_free(daemon.audits);
    server_stop(daemon.server);
    alarms_free(&daemon.alarms);
    fleet_free(&daemon.fleet);
    config_free(daemon.config);
    for (size_t i = 0; i < COUNT(signals); i++)
        event_free(signals[i]);
    event_base_free(daemon.base);
    return diag_status(err);
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        { "config", required_argument, NULL, 'c' },
        { "check", no_argument, NULL, 'n' },
        { "help", no_argument, NULL, 'h' },
        { "version", no_argument, NULL, 'V' },
        { NULL, 0, NULL, 0 },
    };
    const char *path = DEFAULT_CONFIG;
    bool check = false;
    struct diag err = { 0 };

    for (int option; (option = getopt_long(argc, argv, "c:hV", options, NULL)) != -1;) {
        switch (option) {
        case 'c':
            path = optarg;
            break;
        case 'n':
            check = true;
            break;
        case 'h':
            fputs(usage, stdout);
            return EXIT_SUCCESS;
        case 'V':
            puts("lifetimed " PACKAGE_VERSION);
            return EXIT_SUCCESS;
        default:
            fputs("See lifetimed --help.\n", stderr);
            return EXIT_USAGE;
        }
    }
    if (optind < argc) {
        fprintf(stderr, "lifetimed: unexpected \"%s\"; name the config with -c FILE\n",
                argv[optind]);
        return EXIT_USAGE;
    }

    struct config *config = config_load(path, &err);

    if (config && check) {
        VEC_EACH (warning, config->warnings)
            fprintf(stderr, "%s\n", *warning);
        printf("%s is valid: %zu agents, %zu profiles, %zu models\n", path, config->agents.n,
               config->profiles.n, config->models.all.n);
        config_free(config);
    } else if (!config || run(config, &err) < 0) {
        fprintf(stderr, "%s%s\n", getenv("JOURNAL_STREAM") ? "<3>" : "", err.text);
        return EXIT_FAILURE;
    }
    return EXIT_SUCCESS;
}
