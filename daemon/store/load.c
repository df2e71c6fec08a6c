#include "store/rows.h"

#include "alarm/outbox.h"
#include "alarm/shelves.h"
#include "fleet/overrides.h"
#include "text/words.h"

/* Hands out a row's columns from left to right. */
struct cursor {
    sqlite3_stmt *row;
    int column;
    bool sound; /* no value has been out of place */
    struct alarms *alarms;
    struct fleet *fleet;
};

static int64_t next_integer(struct cursor *c)
{
    return sqlite3_column_int64(c->row, c->column++);
}

static double next_real(struct cursor *c)
{
    return database_real(c->row, c->column++);
}

static const char *next_text(struct cursor *c)
{
    return (const char *)sqlite3_column_text(c->row, c->column++);
}

static const char *next_name(struct cursor *c)
{
    const char *name = next_text(c);

    c->sound &= name != NULL;
    return name ? name : "";
}

/* A number from 0 to `most`. */
static size_t next_up_to(struct cursor *c, size_t most)
{
    int64_t value = next_integer(c);

    c->sound &= value >= 0 && (size_t)value <= most;
    return c->sound ? (size_t)value : 0;
}

static unsigned next_word(struct cursor *c, const char *const *words)
{
    int at = words_find(words, next_name(c));

    c->sound &= at >= 0;
    return (unsigned)MAX(at, 0);
}

/* Rows are never deleted, so their ids run from 1 without a gap. */
static void next_id(struct cursor *c, size_t loaded)
{
    c->sound &= next_integer(c) == (int64_t)loaded + 1;
}

static struct ledger next_ledger(struct cursor *c)
{
    struct ledger ledger;

    ledger.on = next_integer(c);
    ledger.sleep = next_integer(c);
    ledger.off = next_integer(c);
    ledger.cycles = next_integer(c);
    ledger.counted = next_integer(c);
    return ledger;
}

static struct mean next_mean(struct cursor *c)
{
    float value = (float)next_real(c);

    return (struct mean){ value, (uint32_t)next_integer(c) };
}

/* From 1 to `most`; or 0, if it is out of place. */
static size_t next_key(struct cursor *c, size_t most)
{
    size_t key = next_up_to(c, most);

    c->sound &= key > 0;
    return key;
}

static struct unit *next_unit(struct cursor *c)
{
    size_t key = next_key(c, c->fleet->units.n);

    return key ? c->fleet->units.at[key - 1] : NULL;
}

static void load_agent(struct cursor *c)
{
    next_id(c, c->fleet->agents.n);

    struct agent *agent = fleet_add_agent(c->fleet, next_name(c));

    agent->heard_total = next_integer(c);
    agent->heard_until = agent->observed_at = next_integer(c);
    agent->misses = (unsigned)next_integer(c);
    agent->uptime = next_real(c);
    agent->uptime_at = next_integer(c);
    agent->restarts = next_integer(c);
    agent->profiles = xstrdup(next_text(c));
    agent->last_error = xstrdup(next_text(c));
    agent->end_of_life = next_integer(c);
    agent->settings = xstrdup(next_text(c));
}

static void load_parameter(struct cursor *c)
{
    struct parameter *parameter = fleet_parameter(c->fleet, next_name(c));

    xstrset(&parameter->value, next_name(c));
}

static void load_device(struct cursor *c)
{
    next_id(c, c->fleet->devices.n);

    const char *id = next_name(c);
    size_t agent = next_up_to(c, c->fleet->agents.n);
    struct device *device = fleet_add_device(
        c->fleet, agent ? c->fleet->agents.at[agent - 1] : NULL, id, next_word(c, kind_names));

    device->description = xstrdup(next_text(c));
    device->present = next_integer(c);
    device->last_seen = next_integer(c);
    device->gone_since = next_integer(c);
    device->retired = next_integer(c);

    const char *model = next_text(c), *overrides = next_text(c);

    if (model)
        notes_set_model(c->fleet, device, model);
    if (overrides)
        notes_set_overrides(c->fleet, device, overrides);
}

static void load_label(struct cursor *c)
{
    size_t device = next_up_to(c, c->fleet->devices.n);
    const char *key = next_name(c);

    if (device)
        notes_set_label(c->fleet, c->fleet->devices.at[device - 1], key, next_name(c));
}

static void load_unit(struct cursor *c)
{
    next_id(c, c->fleet->units.n);

    struct unit *unit = fleet_add_unit(c->fleet, next_word(c, kind_names), 0);

    fleet_set_serial(c->fleet, unit, next_text(c));

    size_t device = next_up_to(c, c->fleet->devices.n);

    if (device) {
        unit->device = c->fleet->devices.at[device - 1];
        c->sound &= !unit->device->unit;
        unit->device->unit = unit;
    }
    unit->first_seen = next_integer(c);
    unit->installed = next_integer(c);
    unit->moved = next_integer(c);
    unit->state = (uint8_t)next_up_to(c, STATES - 1);
    unit->last_known = (uint8_t)next_up_to(c, STATES - 1);
    unit->agent_clock_at_update = next_integer(c);
    unit->ledger = next_ledger(c);
    unit->expired_until = next_integer(c);
    unit->expired = next_ledger(c);
    unit->temperature = (float)next_real(c);
    unit->input_power = (float)next_real(c);
    unit->output_power = (float)next_real(c);
    unit->operating_hours = (float)next_real(c);
    unit->warm = next_mean(c);
    unit->cool = next_mean(c);
    unit->end_of_life = next_integer(c);
    unit->closed = next_integer(c);
    unit->needs_rebuild = next_integer(c);
    unit->forecast_hour = (uint32_t)next_integer(c);
    unit->recheck_at = next_integer(c);
}

static void load_laser(struct cursor *c)
{
    struct unit *unit = next_unit(c);
    struct laser *laser = unit ? fleet_add_laser(c->fleet, unit, next_name(c)) : NULL;

    if (!laser)
        return;
    laser->percent = next_integer(c);
    laser->current = (float)next_real(c);
    for (size_t i = 0; i < WEAR_RUN; i++)
        laser->wear.last[i] = (float)next_real(c);
    laser->wear.level = (uint8_t)next_up_to(c, WEAR_AT_MAX);
    laser->wear.dark_run = (uint8_t)next_up_to(c, WEAR_RUN);
    laser->wear.failed = next_integer(c);
    for (enum limit limit = 0; limit < LIMITS; limit++)
        fleet_set_reported(c->fleet, laser, limit, next_real(c));
    c->column++; /* the bol in force, which is only for other readers */
    laser->wear.threshold = (float)next_real(c);
    laser->wear.max = (float)next_real(c);
    laser->first.current = (float)next_real(c);
    laser->first.temperature = (float)next_real(c);
    laser->first.power = (float)next_real(c);
    for (size_t i = 0; i < 6; i++)
        laser->forecast.crossing[i / 3][i % 3] = (float)next_real(c);
    laser->forecast.baseline = (float)next_real(c);
    laser->forecast.level = (float)next_real(c);
    laser->forecast.provisional = next_integer(c);
    laser->forecast.rising = next_integer(c);
    laser->forecast.accelerating = next_integer(c);
    laser->forecast.threshold = (float)next_real(c);
    laser->polled = next_integer(c);
    laser->wear.usual = (float)next_real(c);
}

static void load_open_span(struct cursor *c)
{
    struct unit *unit = next_unit(c);

    if (!unit)
        return;
    unit->counting = xcalloc(1, sizeof *unit->counting);
    unit->counting->open.start = next_integer(c);
    unit->counting->open.end = next_integer(c);
    unit->counting->open.sleep = next_integer(c);
    unit->counting->open.off = next_integer(c);
    unit->counting->open.cycles = next_integer(c);
}

static void load_replacement(struct cursor *c)
{
    next_id(c, c->fleet->replacements.n);

    struct replacement replacement = { .time = next_integer(c) };
    size_t device = next_up_to(c, c->fleet->devices.n);

    replacement.device = device ? c->fleet->devices.at[device - 1] : NULL;
    replacement.old = next_unit(c);
    replacement.fresh = next_unit(c);
    replacement.failed = next_integer(c);
    replacement.actor = next_text(c);
    replacement.reason = next_text(c);
    replacement.model = next_name(c);
    fleet_put_replacement(c->fleet, replacement, c->fleet->replacements.n);
}

static void load_alarm(struct cursor *c)
{
    next_id(c, c->alarms->all.n);

    const char *resource = next_name(c);
    struct alarm *alarm = alarms_add(c->alarms, resource, next_word(c, alarm_type_names));

    alarm->severity = next_word(c, severity_names);
    alarm->cleared = next_integer(c);
    alarm->raised = next_integer(c);
    alarm->changed = next_integer(c);
    alarm->cause = xstrdup(next_name(c));
    alarm->text = xstrdup(next_name(c));
    alarm->figures = xstrdup(next_name(c));
    alarm->worded = next_integer(c);
    alarm->handling = next_word(c, operator_state_names);
    alarm->handled_by = xstrdup(next_text(c));
    alarm->handling_reason = xstrdup(next_text(c));
    alarm->handled_at = next_integer(c);

    size_t shelf = next_up_to(c, c->alarms->shelves.n);

    alarm->shelf = shelf ? c->alarms->shelves.at[shelf - 1] : NULL;
}

static void load_shelf(struct cursor *c)
{
    struct shelf shelf = { 0 };

    next_id(c, c->alarms->shelves.n);
    shelf.device = next_text(c);
    shelf.agent = next_text(c);
    shelf.type = next_text(c);
    shelf.label.key = next_text(c);
    shelf.label.value = next_text(c);
    shelf.from = next_integer(c);
    shelf.until = next_integer(c);
    shelf.actor = next_text(c);
    shelf.reason = next_text(c);
    shelf.ended_by = next_text(c);
    shelves_add(c->alarms, shelf);
}

static void load_destination(struct cursor *c)
{
    next_id(c, c->alarms->outboxes.n);

    struct outbox *outbox = outbox_add(c->alarms, next_name(c));

    outbox->sequence = outbox->saved = outbox->delivered = next_integer(c);
}

static struct outbox *next_outbox(struct cursor *c)
{
    size_t key = next_key(c, c->alarms->outboxes.n);

    return key ? c->alarms->outboxes.at[key - 1] : NULL;
}

static void load_message(struct cursor *c)
{
    struct outbox *outbox = next_outbox(c);

    if (!outbox)
        return;
    next_id(c, (size_t)outbox->sequence);

    struct message message = { .sequence = outbox->saved = ++outbox->sequence,
                               .alarm = next_integer(c) };

    message.json = xstrdup(next_name(c));
    VEC_PUSH(outbox->messages, message);
}

static void load_told(struct cursor *c)
{
    struct outbox *outbox = next_outbox(c);
    size_t alarm = next_key(c, c->alarms->all.n);

    if (!outbox || !alarm)
        return;

    struct told *told = outbox_told(outbox, (int64_t)alarm);

    told->cause = xstrdup(next_text(c));
    told->labels = xstrdup(next_text(c));
    told->severity = next_word(c, severity_names);
}

int rows_load(struct database *db, struct alarms *alarms, struct diag *err)
{
    static const struct {
        const char *sql;
        void (*load)(struct cursor *c);
    } tables[] = {
        { "SELECT * FROM agents ORDER BY id", load_agent },
        { "SELECT * FROM parameters", load_parameter },
        { "SELECT * FROM devices ORDER BY id", load_device },
        { "SELECT * FROM labels", load_label },
        { "SELECT * FROM units ORDER BY id", load_unit },
        { "SELECT * FROM lasers", load_laser },
        { "SELECT unit, start, finish, sleep_time, off_time, ifnull(cycles, -1) FROM open_spans",
          load_open_span },
        { "SELECT * FROM replacements ORDER BY id", load_replacement },
        { "SELECT * FROM shelves ORDER BY id", load_shelf },
        { "SELECT * FROM alarms ORDER BY id", load_alarm },
        { "SELECT * FROM destinations ORDER BY id", load_destination },
        { "SELECT * FROM outbox ORDER BY destination, sequence", load_message },
        { "SELECT * FROM told", load_told },
    };
    struct cursor c = { .sound = true, .alarms = alarms, .fleet = alarms->fleet };
    bool ok = true;

    for (size_t i = 0; i < COUNT(tables) && ok && c.sound; i++)
        for (c.row = database_query(db, tables[i].sql, NULL, 0);
             c.sound && database_row(c.row, &ok); c.column = 0)
            tables[i].load(&c);
    if (!ok)
        return database_fail(db, "be read", err);
    VEC_EACH (device, c.fleet->devices)
        c.sound &= (*device)->unit != NULL;
    if (!c.sound)
        return diag_fail(err, (struct place){ db->path, 0 },
                         "has rows that are missing or were altered; restore it from a backup");
    return 0;
}
