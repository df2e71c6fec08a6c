/* Renamed agents, edited profiles and forgotten devices, and the alarms that follow them. */
#include "fixture.h"

#include "alarm/outbox.h"
#include "alarm/shelves.h"
#include "forecast/tasks.h"
#include "text/serial.h"

#define AGENTS(list) "notify: [{type: journal}]\nagents:\n" list
#define LOW_THRESHOLD "{\"laser\":{\"threshold\":500}}"

/* Three complete polls, an hour apart, with the profiles that the number stands for. */
static void poll_with(uint64_t profiles, const struct observation *rows, size_t count)
{
    struct identifying_poll poll = { { profiles, profiles }, .has_currents = true, .whole = true };

    for (int i = 0; i < 3; i++) {
        struct observation *copy = arena_copy(&rig.arena, rows, count, sizeof *rows);

        for (size_t j = 0; j < count; j++)
            copy[j].device = ARENA_NEW(&rig.arena, struct device *, 1);
        advance(HOUR);
        observe_answer(rig.fleet, agent_named("a"), rig.now);
        observe_identified_devices(rig.fleet, agent_named("a"), copy, count, poll);
    }
    review();
}
#define BEFORE(...)                                                                                \
    (configure(AGENTS(AGENT("a", ""))), poll_with(10, ITEMS(struct observation, __VA_ARGS__)))
#define EDITED(...) poll_with(11, ITEMS(struct observation, __VA_ARGS__))
#define AMP(key, serial) amplifier(key, serial, 550)

static struct observation named(struct observation observation, const char *name)
{
    observation.name = name;
    return observation;
}

static struct observation module(const char *key, const char *part, double threshold)
{
    struct observation observation = AMP(key, NULL);

    observation.part = part;
    observation.fixed_limits = true;
    observation.lasers.at[0].limit[LIMIT_THRESHOLD] = threshold;
    return observation;
}

static struct observation pumps(const char *a, double current_a, const char *b, double current_b)
{
    return with_laser(with_laser(onu("1", "S", STATE_ON), a, current_a), b, current_b);
}

static const struct alarm *acknowledged_alarm(const char *id)
{
    override(id, LOW_THRESHOLD);
    review();

    struct alarm *alarm = alarms_active(&rig.alarms, id, ALARM_LASER_WEAR);

    alarms_handle(&rig.alarms, alarm, OPERATOR_ACK, "ann", NULL, rig.now);
    return alarm;
}

static void assert_followed(const struct alarm *alarm, const char *id)
{
    assert_ptr_equal(raised(id, ALARM_LASER_WEAR, SEVERITY_MAJOR), alarm);
    assert_int_equal(alarm->handling, OPERATOR_ACK);
    assert_string_equal(device_overrides(device_named(id)), LOW_THRESHOLD);
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
}

/* Compares all messages so far with "+RESOURCE -RESOURCE ...", for raises and clears. */
static void assert_told(const char *expected)
{
    const char *text = "";

    VEC_EACH (message, rig.alarms.outboxes.at[0]->messages) {
        json_t *json = json_loads(message->json, 0, NULL);

        text = arena_printf(&rig.arena, "%s%s%c%s", text, *text ? " " : "",
                            json_is_true(member(json, "cleared")) ? '-' : '+',
                            member_text(json, "resource"));
        json_decref(json);
    }
    assert_string_equal(text, expected);
}

TEST(spellings_of_a_serial_are_recognised_and_other_serials_are_not)
{
    static const struct {
        const char *a, *b;
        bool same;
    } rows[] = {
        { "hwtc-1234abcd", "48:57:54:43:12:34:AB:CD", true },
        { "0x534e3132", "SN12", true },
        { "ABCD1234", "4142434431323334", true },
        { "FNS12", "464E5331320000", true },
        { "SN1", "SN10", false },
        { "55443341", "55443361", false },
        { "--", "++", false },
        { "SN1", NULL, false },
    };

    for (size_t i = 0; i < COUNT(rows); i++)
        if (serial_equivalent(rows[i].a, rows[i].b) != rows[i].same ||
            serial_equivalent(rows[i].b, rows[i].a) != rows[i].same)
            fail_msg("row %zu: %s", i, rows[i].a);
}

TEST(ids_that_shift_onto_each_other_take_their_alarms_along)
{
    BEFORE(AMP("1", "snA"), AMP("2", "snB"), AMP("3", "snC"));

    const struct alarm *first = acknowledged_alarm("a:1");
    const struct alarm *second = acknowledged_alarm("a:2");

    EDITED(AMP("2", "SNA"), AMP("3", "SNB"));
    assert_followed(first, "a:2");
    assert_followed(second, "a:3");
    assert_told("+a:1 +a:2 -a:1 -a:2 +a:2 +a:3");
    assert_string_equal(device_serial(device_named("a:2")), "SNA");
    assert_true(device_is_retired(device_named("a:3~")));
    assert_null(fleet_find_device(rig.fleet, "a:1"));
}

TEST(rows_are_matched_by_name_by_index_or_as_the_only_one_left)
{
    BEFORE(named(AMP("1", NULL), "east"), AMP("7.2", NULL), AMP("5", NULL));

    const struct alarm *alarms[] = { acknowledged_alarm("a:1"), acknowledged_alarm("a:7.2"),
                                     acknowledged_alarm("a:5") };

    EDITED(AMP("40", NULL), AMP("amp2", NULL), named(AMP("90", NULL), "east"));
    assert_followed(alarms[0], "a:90");
    assert_followed(alarms[1], "a:amp2");
    assert_followed(alarms[2], "a:40");
}

TEST(rows_that_could_be_either_device_start_anew_and_leave_no_ghost)
{
    BEFORE(AMP("1", NULL), AMP("2", NULL));
    acknowledged_alarm("a:1");
    EDITED(AMP("8", NULL), AMP("9", NULL));
    assert_told("+a:1 -a:1");
    assert_true(device_is_retired(device_named("a:1")));
    assert_null(device_overrides(device_named("a:8")));
}

TEST(an_edit_that_finds_no_rows_is_followed_once_it_is_corrected)
{
    BEFORE(AMP("1", "A"));

    const struct alarm *alarm = acknowledged_alarm("a:1");

    poll_with(12, &(struct observation){ 0 }, 0);
    EDITED(AMP("", "other"));
    assert_followed(alarm, "a");
}

TEST(a_real_swap_is_still_a_replacement)
{
    BEFORE(AMP("1", "A"), AMP("2", "B"), AMP("3", "C"));
    EDITED(AMP("1", "A"), AMP("2", "B"), AMP("3", "new"));
    assert_int_equal(fleet_replacements(rig.fleet).n, 1);
    EDITED(AMP("1", "x"), AMP("2", "y"), AMP("3", "NEW"));
    assert_int_equal(fleet_replacements(rig.fleet).n, 3);
}

TEST(other_part_numbers_and_limits_are_no_swap_after_an_edit)
{
    BEFORE(module("1", "P", 600), module("2", NULL, 600));
    EDITED(module("1", "P rev 2", 600), module("2", NULL, 1200));
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
    assert_string_equal(device_part(device_named("a:1")), "P rev 2");
    assert_near(laser_of("a:2", 0).limits.value[LIMIT_THRESHOLD], 1200, 0);
}

TEST(renamed_lasers_keep_their_history_and_limits)
{
    configure("models: {m: {lasers: {b: {threshold: 400}}}}\n" AGENTS(AGENT("a", "model: m")));
    poll_with(10, ITEMS(struct observation, pumps("a", 100, "b", 300)));
    override("a:1", "{\"lasers\":{\"a\":{\"threshold\":150}}}");
    EDITED(pumps("1", 300, "2", 100));
    assert_int_equal(status_of("a:1").laser_count, 2);
    assert_string_equal(laser_of("a:1", 0).history_name, "b");
    assert_near(laser_of("a:1", 0).limits.value[LIMIT_THRESHOLD], 400, 0);
    assert_near(laser_of("a:1", 1).limits.value[LIMIT_THRESHOLD], 150, 0);

    /* The name "1" passes from one laser to the other. */
    poll_with(12, ITEMS(struct observation, pumps("0", 300, "1", 100)));
    assert_string_equal(laser_of("a:1", 1).history_name, "a");
    assert_near(laser_of("a:1", 1).limits.value[LIMIT_THRESHOLD], 150, 0);
}

TEST(a_laser_that_is_no_longer_read_leaves_no_alarm)
{
    BEFORE(pumps("1", 550, "2", 100));
    acknowledged_alarm("a:1");
    EDITED(with_laser(onu("1", "S", STATE_ON), "2", 100));
    assert_int_equal(status_of("a:1").laser_count, 1);
    assert_contains(buf_text(&rig.log), "no longer reads 1 laser, whose alarms clear");
    assert_told("+a:1 -a:1");
}

static struct observation blank(struct observation observation)
{
    observation.serial_blank = true;
    return observation;
}

TEST(a_serial_that_an_edit_no_longer_reads_goes_unless_its_unit_has_just_gone_offline)
{
    BEFORE(onu("1", "40", STATE_ON), onu("2", "B", STATE_ON), onu("3", "41", STATE_OFF));
    EDITED(blank(onu("1", NULL, STATE_ON)), blank(onu("2", NULL, STATE_OFF)),
           blank(onu("3", NULL, STATE_OFF)));
    assert_null(status_of("a:1").unit.serial);
    assert_string_equal(status_of("a:2").unit.serial, "B");
    assert_null(status_of("a:3").unit.serial);
    assert_contains(buf_text(&rig.log), "no longer reads the serial of 2 units");

    int64_t unit = unit_in("a:1");

    poll_with(10, ITEMS(struct observation, onu("1", "40", STATE_ON)));
    assert_string_equal(status_of("a:1").unit.serial, "40");
    assert_int_equal(unit_in("a:1"), unit);
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
}

TEST(only_currents_that_were_read_until_an_edit_are_lost_by_it)
{
    struct observation half = pumps("1", 550, "2", NAN);
    struct observation removed = amplifier("2", "B", NAN);
    struct observation asleep = with_laser(onu("3", "C", STATE_SLEEP), "1", NAN);

    half.lasers.at[1].absent = true;
    BEFORE(pumps("1", 550, "2", 100), AMP("2", "B"), with_laser(onu("3", "C", STATE_ON), "1", 10));
    poll_with(10, ITEMS(struct observation, pumps("1", 550, "2", 100), removed, asleep));
    EDITED(half, removed, asleep);
    assert_int_equal(observe_currents_lost_by_edit(agent_named("a")), 1);
    asleep.state = STATE_ON;
    EDITED(half, removed, asleep);
    assert_int_equal(observe_currents_lost_by_edit(agent_named("a")), 2);
    poll_with(12, &half, 0);
    assert_int_equal(observe_currents_lost_by_edit(agent_named("a")), 3);
    poll_with(10, ITEMS(struct observation, pumps("1", 550, "2", 100), AMP("2", "B")));
    assert_int_equal(observe_currents_lost_by_edit(agent_named("a")), 0);
}

TEST(alarms_and_shelves_follow_names_when_interfaces_are_numbered_anew)
{
    BEFORE(named(AMP("1", NULL), "east"), named(AMP("2", NULL), "west"));

    const struct alarm *east = acknowledged_alarm("a:1");

    acknowledged_alarm("a:2");
    shelves_open(&rig.alarms, (struct shelf){ .device = "a:1", .until = FOREVER }, rig.now);
    poll_with(10, ITEMS(struct observation, named(AMP("2", NULL), "east")));
    assert_followed(east, "a:2");
    assert_string_equal(east->shelf->device, "a:2");
    assert_told("+a:1 +a:2 -a:2 -a:1 +a:2");
}

TEST(a_renamed_agent_keeps_its_own_alarm_even_if_the_new_name_was_tried_in_vain)
{
    BEFORE(AMP("", "A"));

    const struct alarm *wear = acknowledged_alarm("a");

    miss_polls("a", 5);

    const struct alarm *silence = raised("a", ALARM_AGENT_UNREACHABLE, SEVERITY_MINOR);

    configure(AGENTS(AGENT("a", "") AGENT("b", "")));
    configure(AGENTS(AGENT("b", "renamed_from: a")));
    assert_followed(wear, "b");
    assert_ptr_equal(raised("b", ALARM_AGENT_UNREACHABLE, SEVERITY_MINOR), silence);
    assert_told("+a +a -a -a +b +b");
    assert_int_equal(fleet_device_count(rig.fleet), 1);
}

TEST(a_late_rename_merges_the_devices_and_can_be_taken_back)
{
    BEFORE(AMP("1", NULL), AMP("2", NULL));

    const struct alarm *alarm = acknowledged_alarm("a:1");
    int64_t units[] = { unit_in("a:1"), unit_in("a:2") };

    configure(AGENTS(AGENT("b", "")));
    poll_hourly("b", AMP("1", NULL), 3);
    review();
    configure(AGENTS(AGENT("b", "renamed_from: a")));
    assert_followed(alarm, "b:1");
    assert_int_equal(unit_in("b:2"), units[1]);
    advance(HOUR);
    configure(AGENTS(AGENT("a", "renamed_from: b")));
    assert_followed(alarm, "a:1");
    assert_int_equal(unit_in("a:1"), units[0]);
    assert_told("+a:1 -a:1 +b:1 -b:1 +a:1");
    assert_ledger(ledger_of("a:1"), (struct ledger){ .on = 2 * HOUR });
}

TEST(overrides_follow_a_serial_that_was_seen_twice_once_the_old_agent_is_removed)
{
    BEFORE(AMP("1", "card"), AMP("2", "card"));
    override("a:2", LOW_THRESHOLD);
    configure(AGENTS(AGENT("a", "") AGENT("b", "")));
    POLL("b", AMP("1", "card"), AMP("2", "card"));
    assert_null(device_overrides(device_named("b:2")));
    configure(AGENTS(AGENT("b", "")));
    assert_null(device_overrides(device_named("b:1")));
    assert_string_equal(device_overrides(device_named("b:2")), LOW_THRESHOLD);
}

TEST(a_forgotten_device_returns_when_it_is_listed)
{
    BEFORE(AMP("1", "A"));
    acknowledged_alarm("a:1");

    device_set devices = fleet_devices_under(rig.fleet, "a");

    edit_forget(rig.fleet, &devices, &(struct forget_request){ "ann", .erase = true }, rig.now);
    review();
    outboxes_erase(&rig.alarms, &devices);
    VEC_FREE(devices);
    configure(AGENTS(AGENT("a", "")));
    assert_true(device_is_retired(device_named("a:1")));
    assert_false(device_is_discarded(device_named("a:1")));
    poll_hourly("a", AMP("1", "A"), 1);
    review();
    assert_told("+a:1 -a:1 +a:1");
}

static size_t lasers_in_forecast(void)
{
    struct forecast_batch batch = { .now = rig.now };

    forecast_tasks_fill(&batch, rig.fleet);

    size_t count = batch.groups.at[0]->tasks.n;

    forecast_batch_free(&batch);
    return count;
}

TEST(a_forgotten_import_is_no_peer_unless_it_was_decommissioned)
{
    configure(PLAIN_CONFIG);
    IMPORT("real", "edfa", { START - 9 * DAY, "A", STATE_ON, 550, NULL });
    IMPORT("typo", "edfa", { START - 9 * DAY, "B", STATE_ON, 550, NULL });

    device_set typo = { .at = (struct device *[]){ device_named("typo") }, .n = 1 };

    edit_forget(rig.fleet, &typo, &(struct forget_request){ 0 }, rig.now);
    assert_int_equal(lasers_in_forecast(), 1);
    edit_forget(rig.fleet, &typo, &(struct forget_request){ .decommissioned = true }, rig.now);
    assert_int_equal(lasers_in_forecast(), 2);
}

SUITE(fleet_changes_suite, FLEET_CASE(a_forgotten_import_is_no_peer_unless_it_was_decommissioned),
      FLEET_CASE(spellings_of_a_serial_are_recognised_and_other_serials_are_not),
      FLEET_CASE(ids_that_shift_onto_each_other_take_their_alarms_along),
      FLEET_CASE(rows_are_matched_by_name_by_index_or_as_the_only_one_left),
      FLEET_CASE(rows_that_could_be_either_device_start_anew_and_leave_no_ghost),
      FLEET_CASE(an_edit_that_finds_no_rows_is_followed_once_it_is_corrected),
      FLEET_CASE(a_real_swap_is_still_a_replacement),
      FLEET_CASE(other_part_numbers_and_limits_are_no_swap_after_an_edit),
      FLEET_CASE(renamed_lasers_keep_their_history_and_limits),
      FLEET_CASE(a_laser_that_is_no_longer_read_leaves_no_alarm),
      FLEET_CASE(a_serial_that_an_edit_no_longer_reads_goes_unless_its_unit_has_just_gone_offline),
      FLEET_CASE(only_currents_that_were_read_until_an_edit_are_lost_by_it),
      FLEET_CASE(alarms_and_shelves_follow_names_when_interfaces_are_numbered_anew),
      FLEET_CASE(a_renamed_agent_keeps_its_own_alarm_even_if_the_new_name_was_tried_in_vain),
      FLEET_CASE(a_late_rename_merges_the_devices_and_can_be_taken_back),
      FLEET_CASE(overrides_follow_a_serial_that_was_seen_twice_once_the_old_agent_is_removed),
      FLEET_CASE(a_forgotten_device_returns_when_it_is_listed))
