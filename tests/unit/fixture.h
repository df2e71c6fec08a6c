/* fixture.h: a fleet with its alarms, a store in memory, and a clock that only the test moves.
 *
 * Each test that is listed with FLEET_CASE gets a fresh `rig`, and begins by calling configure. The
 * helpers call the fleet as the poller, the importer and the API do. Agents and devices are given
 * by name, and an unknown name fails the test. */
#ifndef FIXTURE_H
#define FIXTURE_H
#include "check.h"

#include "alarm/alarms.h"
#include "base/buf.h"
#include "fake_store.h"
#include "fleet/backfill.h"
#include "fleet/edit.h"
#include "fleet/observe.h"
#include "fleet/verdict.h"

/* The clock starts at 2024-01-01 00:00 UTC. */
#define START (19723 * DAY)

struct rig {
    int64_t now;
    struct config *config;
    struct fleet *fleet;
    struct alarms alarms;
    struct fake_store store;
    struct buf log; /* All that the daemon has logged, debug lines included. */
    struct arena arena;
    int64_t imports; /* The id of the latest import. */
    int64_t placements_imported;
};

extern struct rig rig;

int rig_setup(void **unused);
int rig_teardown(void **unused);

#define FLEET_CASE(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)

/* Expands to two arguments: an array of the items, and their number. */
#define ITEMS(type, ...) (type[]){ __VA_ARGS__ }, COUNT(((type[]){ __VA_ARGS__ }))

/* The config. */

/* An entry of a config's `agents`, with any further keys. Nothing is ever sent to its address. */
#define AGENT(name, keys) "- {name: " name ", address: 127.0.0.1, " keys "}\n"

/* Merkle's amplifier is the model of the agent "ila". The agents "olt" and "olt2" name no model. */
#define PLAIN_CONFIG                                                                               \
    "models: {merkle: {fit: 10000, laser: {bol: 550, threshold: 620, max: 670}}}\n"                \
    "agents:\n" AGENT("ila", "model: merkle, labels: {link: ams-bru}") AGENT("olt", "")            \
        AGENT("olt2", "")

/* Returns a config that the caller frees. Credentials for the agents are added to the text. */
struct config *parse_config(const char *yaml);

/* Each puts a config in force, as a start or a reload does. use_config takes the config over. */
void configure(const char *yaml);
void use_config(struct config *config);

/* Observations. The serial may be NULL. */

struct observation onu(const char *key, const char *serial, enum state state);

/* An amplifier that says that it is on, and whose laser "1" draws that current. */
struct observation amplifier(const char *key, const char *serial, double current);

struct observation with_laser(struct observation observation, const char *name, double current);

/* Adds a counter of the time asleep, and a counter of the entries into sleep unless that is NAN. */
struct observation with_counters(struct observation observation, int64_t sleep, double cycles);

/* What happens to the fleet. */

void advance(int64_t duration);

/* A complete poll is answered now. Returns what observe_devices does. */
bool poll_agent(const char *agent, struct observation *observations, size_t count);
#define POLL(agent, ...) poll_agent(agent, ITEMS(struct observation, __VA_ARGS__))

/* Polls an agent with one device that many times, with an hour before each poll. */
void poll_hourly(const char *agent, struct observation observation, int polls);

/* Polls an ONU that sleeps for the last 6 hours of each day. That is the model's reference case. */
void sleep_nightly(const char *agent, const char *serial, int days);

void trap(const char *agent, struct observation observation);
void miss_polls(const char *agent, int polls);

/* Calls observe_time for every device. */
void sweep(void);

/* These two are the actions of an operator called "ann". */
const struct replacement *replace(const char *id, bool failed);
void override(const char *id, const char *json);

/* A row of an imported file. Its state lasts until the next row. A current of 0 is none. */
struct file_row {
    int64_t time;
    const char *serial;
    enum state state;
    double current;
    const char *model;
};

/* Starts an import of one device's rows, which are in order of time. The placements of `device` are
 * made from the rows. */
void stage_import(struct imported_device device, const struct file_row *rows, size_t count);

/* Saves the journal, and rebuilds the ledgers that wait for it. */
void rebuild(void);

/* Imports the rows from start to finish. */
#define IMPORT(device_id, kind_name, ...)                                                          \
    (stage_import((struct imported_device){ .id = (device_id), .kind = (kind_name) },              \
                  ITEMS(struct file_row, __VA_ARGS__)),                                            \
     rebuild())

/* Returns a settled forecast of rising wear for Merkle's amplifier, whose median reaches the
 * threshold after `median`. The bounds are 10 days either side, and the maximum 100 days later. */
struct laser_forecast forecast_in(int64_t median);

/* Returns a settled forecast for Merkle's amplifier that shows no wear. */
struct laser_forecast forecast_flat(void);

/* Returns the same forecast for a laser that has no stated limits. */
struct laser_forecast forecast_assumed(struct laser_forecast forecast);

/* These answer as the forecaster does. A forecast alone comes without any signs. */
void deliver_assessment(const char *id, const char *laser, struct assessment assessment);
void deliver_forecast(const char *id, const char *laser, struct laser_forecast forecast);

/* Delivers a forecast with signs, which are given as in `[SIGN_FAST_RISE] = 0.05F`. */
#define DELIVER_SIGNS(id, laser, forecast, ...)                                                    \
    deliver_assessment(id, laser, (struct assessment){ forecast, { { __VA_ARGS__ } } })

/* The work in the journal. */

void save(void);

/* Runs the alarm rules on all that asks for a review. */
void review(void);

/* Saves the journal, and drops the requests for reviews and forecasts. */
void drain_journal(void);

/* Returns the rows that wait to be saved, and leaves them waiting. */
const struct journal *pending(void);

/* Returns the latest unsaved event of that type, or NULL. */
const struct audit_event *pending_event(const char *type);

/* Look-ups. */

struct agent *agent_named(const char *name);
struct device *device_named(const char *id);
struct device_status status_of(const char *id);
struct laser_status laser_of(const char *id, size_t index);
struct ledger ledger_of(const char *id);
int64_t unit_in(const char *id);

/* Sums all of the unit's saved history. The unit need not be in a position. */
struct ledger stored_ledger(struct unit *unit);

/* Checks. */

void assert_ledger(struct ledger ledger, struct ledger expected);

/* Checks the device's ledger, and that its saved history gives the same. */
void check_ledger(const char *id, struct ledger expected);
#define assert_ledger_of(id, ...) check_ledger(id, (struct ledger){ __VA_ARGS__ })

void assert_contains(const char *text, const char *part);

/* These three run the alarm rules first. The alarm must be raised with the severity given. */
const struct alarm *raised(const char *resource, enum alarm_type type, enum severity severity);
const char *wear_text(const char *id, enum severity severity);
bool is_clear(const char *resource, enum alarm_type type);

#endif
