/* The life of an alarm, its shelves, and what each destination is told. Nothing is sent. */
#include "fixture.h"

#include "alarm/describe.h"
#include "alarm/outbox.h"
#include "alarm/shelves.h"

#define NOTIFY(keys) "notify: [{type: journal, name: noc, " keys "}]\n" PLAIN_CONFIG

static void start(const char *yaml)
{
    configure(yaml);
    POLL("ila", amplifier("1", "A", 550));
    POLL("olt", onu("1", "B", STATE_ON));
}

static struct alarm *raise_wear(const char *id, enum severity severity, const char *cause)
{
    alarms_raise(&rig.alarms, id, ALARM_LASER_WEAR, severity, cause, "worn", rig.now);
    return alarms_active(&rig.alarms, id, ALARM_LASER_WEAR);
}

static void clear_wear(const char *id)
{
    alarms_clear(&rig.alarms, id, ALARM_LASER_WEAR, rig.now);
}

static struct outbox *first_outbox(void)
{
    return rig.alarms.outboxes.at[0];
}

/* Delivers the first outbox's messages, and compares them with "EVENT RESOURCE SEVERITY; ...". */
static void assert_delivers(const char *expected)
{
    struct outbox *outbox = first_outbox();
    const char *text = "";

    while (outbox->delivered < outbox->sequence) {
        const struct message *message = outbox_message(outbox, outbox->delivered + 1);
        json_t *json = json_loads(message->json, 0, NULL);

        text = arena_printf(&rig.arena, "%s%s%s %s %s", text, *text ? "; " : "",
                            json_string_value(json_object_get(json, "event")),
                            json_string_value(json_object_get(json, "resource")),
                            json_string_value(json_object_get(json, "severity")));
        json_decref(json);
        outbox_delivered(outbox, message->sequence);
    }
    assert_string_equal(text, expected);
}

static const char *described(const struct alarm *alarm)
{
    struct buf text = { 0 };

    json_append_to(&text, describe_alarm(&rig.alarms, alarm));

    const char *copy = arena_strdup(&rig.arena, text.data);

    buf_free(&text);
    return copy;
}

/* Opens a shelf with the given criteria, which lasts from now for that long. */
static struct shelf *shelve(struct shelf shelf, int64_t duration)
{
    shelf.from = rig.now;
    shelf.until = rig.now + duration;
    shelf.actor = "ann";
    shelf.reason = "works";
    return shelves_open(&rig.alarms, shelf, rig.now);
}

TEST(an_alarm_keeps_its_id_as_it_changes_clears_and_returns)
{
    start(NOTIFY(""));

    struct alarm *alarm = raise_wear("ila:1", SEVERITY_MAJOR, "a");

    assert_int_equal(pending_event("alarm-raised")->alarm, alarm->id);
    advance(HOUR);
    raise_wear("ila:1", SEVERITY_CRITICAL, "a");
    assert_int_equal(alarm->raised, START);
    assert_int_equal(alarm->changed, START + HOUR);
    clear_wear("ila:1");
    clear_wear("ila:1");
    assert_contains(pending_event("alarm-cleared")->data, "\"cleared\":true");
    advance(HOUR);
    assert_ptr_equal(raise_wear("ila:1", SEVERITY_MINOR, "a"), alarm);
    assert_int_equal(alarm->raised, START + 2 * HOUR);
    assert_int_equal(rig.alarms.dirty.n, 1);
    assert_contains(buf_text(&rig.log), "ila:1: laser-wear (critical): worn");
    assert_delivers(
        "raised ila:1 major; changed ila:1 critical; cleared ila:1 critical; raised ila:1 minor");
}

TEST(a_new_cause_is_notified_but_a_new_text_is_only_kept_once_a_day)
{
    start(NOTIFY(""));

    const struct alarm *alarm = raise_wear("ila:1", SEVERITY_MAJOR, "a");

    alarms_raise(&rig.alarms, "ila:1", ALARM_LASER_WEAR, SEVERITY_MAJOR, "a", "x", START + DAY - 1);
    assert_string_equal(alarm->text, "worn");
    alarms_raise(&rig.alarms, "ila:1", ALARM_LASER_WEAR, SEVERITY_MAJOR, "a", "y", START + DAY);
    assert_string_equal(alarm->text, "y");
    assert_delivers("raised ila:1 major");
    raise_wear("ila:1", SEVERITY_MAJOR, "b");
    assert_delivers("changed ila:1 major");
}

TEST(an_operators_word_stands_until_the_alarm_gets_worse_or_returns)
{
    start(PLAIN_CONFIG);

    struct alarm *alarm = raise_wear("ila:1", SEVERITY_MAJOR, "a");

    alarms_handle(&rig.alarms, alarm, OPERATOR_ACK, "ann", "ticket 4711", rig.now);
    assert_contains(pending_event("alarm-acknowledged")->text, "ticket 4711");
    raise_wear("ila:1", SEVERITY_MINOR, "a");
    assert_int_equal(alarm_operator_state(alarm), OPERATOR_ACK);
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    assert_int_equal(alarm_operator_state(alarm), OPERATOR_NONE);
    alarms_handle(&rig.alarms, alarm, OPERATOR_CLOSED, "ann", NULL, rig.now);
    assert_false(alarm->cleared);
    clear_wear("ila:1");
    assert_int_equal(alarm_operator_state(alarm), OPERATOR_CLOSED);
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    assert_int_equal(alarm_operator_state(alarm), OPERATOR_NONE);
}

TEST(an_alarm_is_described_with_its_devices_figures_and_labels)
{
    start(PLAIN_CONFIG);

    const char *json = described(raise_wear("ila:1", SEVERITY_MAJOR, "a"));

    assert_contains(json, "\"agent\":\"ila\"");
    assert_contains(json, "\"labels\":{\"link\":\"ams-bru\"}");
    assert_contains(json, "\"serial\":\"A\"");
    assert_contains(json, "\"current\":550");
    assert_contains(json, "\"threshold\":620");
    json = described(raise_wear("ila", SEVERITY_MAJOR, "a"));
    assert_contains(json, "\"labels\":{\"link\":\"ams-bru\"}");
    assert_contains(json, "\"serial\":null");
}

TEST(a_shelf_holds_the_alarms_that_meet_all_of_its_criteria)
{
    static const struct {
        struct shelf shelf;
        bool holds;
    } rows[] = {
        { { .device = "ila:1" }, true },
        { { .device = "ila:2" }, false },
        { { .agent = "ila", .type = "laser-wear" }, true },
        { { .agent = "ila", .type = "sleep-wear" }, false },
        { { .agent = "olt" }, false },
        { { .label = { "link", "ams-bru" } }, true },
        { { .label = { "link", "ams-par" } }, false },
    };

    start(PLAIN_CONFIG);

    const struct alarm *alarm = raise_wear("ila:1", SEVERITY_MAJOR, "a");

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct shelf *shelf = shelve(rows[i].shelf, DAY);

        assert_int_equal(alarm_operator_state(alarm) == OPERATOR_SHELVED, rows[i].holds);
        shelves_end(&rig.alarms, shelf, "bob", rig.now);
        assert_int_equal(alarm_operator_state(alarm), OPERATOR_NONE);
    }
    assert_string_equal(pending_event("alarm-unshelved")->actor, "bob");
}

TEST(the_end_of_a_shelf_sends_only_what_differs)
{
    start(NOTIFY(""));
    raise_wear("unchanged", SEVERITY_MAJOR, "a");
    raise_wear("worse", SEVERITY_MINOR, "a");
    raise_wear("gone", SEVERITY_MINOR, "a");
    assert_delivers("raised unchanged major; raised worse minor; raised gone minor");
    shelve((struct shelf){ .type = "laser-wear" }, DAY);
    raise_wear("worse", SEVERITY_MAJOR, "a");
    raise_wear("worse", SEVERITY_CRITICAL, "a");
    clear_wear("gone");
    raise_wear("passing", SEVERITY_MAJOR, "a");
    clear_wear("passing");
    raise_wear("new", SEVERITY_MAJOR, "a");
    assert_false(shelves_advance(&rig.alarms, START + DAY - 1));
    assert_delivers("");
    assert_true(shelves_advance(&rig.alarms, START + DAY));
    assert_delivers("changed worse critical; cleared gone minor; raised new major");
}

TEST(a_planned_shelf_starts_on_time_and_the_longest_shelf_is_shown)
{
    struct shelf planned = {
        .agent = "ila", .from = START + HOUR, .until = START + 2 * DAY, .actor = "bob"
    };

    start(PLAIN_CONFIG);

    const struct alarm *alarm = raise_wear("ila:1", SEVERITY_MAJOR, "a");

    shelves_open(&rig.alarms, planned, rig.now);
    assert_null(alarm->shelf);
    shelve((struct shelf){ .device = "ila:1" }, DAY);
    assert_contains(described(alarm), "\"shelved_until\":\"2024-01-02T00:00:00Z\"");
    shelves_advance(&rig.alarms, START + HOUR);
    assert_contains(described(alarm), "\"shelved_until\":\"2024-01-03T00:00:00Z\"");
    assert_contains(described(alarm), "\"operator\":\"bob\"");
}

TEST(a_destination_that_has_heard_of_an_alarm_hears_the_rest_despite_its_filter)
{
    start(NOTIFY("min_severity: major"));
    raise_wear("olt:1", SEVERITY_MINOR, "a");
    clear_wear("olt:1");
    raise_wear("ila:1", SEVERITY_WARNING, "a");
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    raise_wear("ila:1", SEVERITY_WARNING, "a");
    clear_wear("ila:1");
    assert_delivers("raised ila:1 major; changed ila:1 warning; cleared ila:1 warning");
}

TEST(a_destination_may_filter_by_type_and_label)
{
    start(NOTIFY("types: [laser-wear], labels: {link: ams-bru}"));
    alarms_raise(&rig.alarms, "ila:1", ALARM_SLEEP_WEAR, SEVERITY_MINOR, "a", "x", rig.now);
    raise_wear("olt:1", SEVERITY_MAJOR, "a");
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    assert_delivers("raised ila:1 major");
}

TEST(a_new_destination_is_sent_the_raised_alarms_once)
{
    start(PLAIN_CONFIG);
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    raise_wear("olt:1", SEVERITY_MAJOR, "a");
    clear_wear("olt:1");
    configure(NOTIFY(""));
    configure(NOTIFY(""));
    assert_delivers("raised ila:1 major");
}

TEST(a_destination_that_leaves_the_config_loses_its_backlog_on_the_record)
{
    start(NOTIFY(""));
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    raise_wear("ila:1", SEVERITY_CRITICAL, "a");
    configure(PLAIN_CONFIG);
    assert_contains(pending_event("undelivered")->text, "noc left the config before 2");
    assert_delivers("");
    configure(NOTIFY(""));
    assert_delivers("raised ila:1 critical");
}

TEST(a_message_is_kept_until_it_is_both_saved_and_delivered)
{
    start(NOTIFY(""));
    raise_wear("ila:1", SEVERITY_MINOR, "a");
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    raise_wear("ila:1", SEVERITY_CRITICAL, "a");

    struct outbox *outbox = first_outbox();

    outbox_saved(outbox);
    outbox_delivered(outbox, 2);
    assert_non_null(outbox_message(outbox, 1));
    outbox_saved(outbox);
    assert_null(outbox_message(outbox, 2));
    assert_contains(outbox_message(outbox, 3)->json, "\"previous_severity\":\"major\"");
    assert_null(outbox_message(outbox, 4));
}

#define ALERTMANAGER_CONFIG(link)                                                                  \
    "notify: [{type: alertmanager, url: \"http://127.0.0.1:9093\"}]\n"                             \
    "agents:\n" AGENT("ila", "labels: {link: " link "}") AGENT("olt", "")

TEST(alertmanager_gets_a_clear_with_the_labels_of_the_raise)
{
    start(ALERTMANAGER_CONFIG("old"));
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    configure(ALERTMANAGER_CONFIG("new"));
    clear_wear("ila:1");
    raise_wear("ila:1", SEVERITY_MAJOR, "a");
    assert_contains(outbox_message(first_outbox(), 2)->json, "\"link\":\"old\"");
    assert_contains(outbox_message(first_outbox(), 3)->json, "\"link\":\"new\"");
}

SUITE(alarm_list_suite, FLEET_CASE(an_alarm_keeps_its_id_as_it_changes_clears_and_returns),
      FLEET_CASE(a_new_cause_is_notified_but_a_new_text_is_only_kept_once_a_day),
      FLEET_CASE(an_operators_word_stands_until_the_alarm_gets_worse_or_returns),
      FLEET_CASE(an_alarm_is_described_with_its_devices_figures_and_labels),
      FLEET_CASE(a_shelf_holds_the_alarms_that_meet_all_of_its_criteria),
      FLEET_CASE(the_end_of_a_shelf_sends_only_what_differs),
      FLEET_CASE(a_planned_shelf_starts_on_time_and_the_longest_shelf_is_shown),
      FLEET_CASE(a_destination_that_has_heard_of_an_alarm_hears_the_rest_despite_its_filter),
      FLEET_CASE(a_destination_may_filter_by_type_and_label),
      FLEET_CASE(a_new_destination_is_sent_the_raised_alarms_once),
      FLEET_CASE(a_destination_that_leaves_the_config_loses_its_backlog_on_the_record),
      FLEET_CASE(a_message_is_kept_until_it_is_both_saved_and_delivered),
      FLEET_CASE(alertmanager_gets_a_clear_with_the_labels_of_the_raise))
