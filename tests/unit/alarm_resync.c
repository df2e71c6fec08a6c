/* The `storage` alarm, and how ids and destinations get over a restore. Nothing is sent. */
#include "fixture.h"

#include "alarm/resync.h"
#include "alarm/storage_alarm.h"

static struct outbox *start(void)
{
    configure("notify: [{type: journal, name: noc}]\n" PLAIN_CONFIG);
    return rig.alarms.outboxes.at[0];
}

static struct alarm *raise_wear(const char *id)
{
    alarms_raise(&rig.alarms, id, ALARM_LASER_WEAR, SEVERITY_MAJOR, "threshold", "worn", rig.now);
    return alarms_active(&rig.alarms, id, ALARM_LASER_WEAR);
}

/* Delivers the messages, and compares them with "SEQUENCE EVENT RESOURCE ID; ...". */
static void assert_delivers(struct outbox *outbox, const char *expected)
{
    struct buf text = { 0 };

    alarms_redistribute(&rig.alarms, rig.now);
    while (outbox->delivered < outbox->sequence) {
        json_t *json = json_loads(outbox_message(outbox, outbox->delivered + 1)->json, 0, NULL);

        buf_join(&text, "; ",
                 arena_printf(&rig.arena, "%.0f %s %s %.0f", member_number(json, "sequence"),
                              member_text(json, "event"), member_text(json, "resource"),
                              member_number(json, "id")));
        json_decref(json);
        outbox_delivered(outbox, outbox->delivered + 1);
    }
    assert_string_equal(buf_text(&text), expected);
    buf_free(&text);
}

static bool hear(struct outbox *outbox, int64_t id, const char *resource, const char *cause)
{
    struct heard heard = { .alarm = id,
                           .resource = resource,
                           .type = ALARM_LASER_WEAR,
                           .severity = SEVERITY_MAJOR,
                           .cause = cause,
                           .labels = "{}" };

    return resync_heard(&rig.alarms, outbox, &heard, "restored", rig.now);
}

TEST(a_reserved_id_goes_to_its_own_alarm_only)
{
    start();
    raise_wear("a");
    alarms_reserve(&rig.alarms, 7, "b", ALARM_LASER_WEAR);
    assert_null(alarms_find(&rig.alarms, 7));
    assert_int_equal(raise_wear("c")->id, 8);
    assert_int_equal(raise_wear("b")->id, 7);
    assert_int_equal(raise_wear("d")->id, 9);
    assert_string_equal(alarms_find(&rig.alarms, 7)->resource, "b");
    assert_string_equal(alarms_find(&rig.alarms, 8)->resource, "c");
    assert_null(alarms_find(&rig.alarms, 2));
}

TEST(a_destination_gets_only_what_differs_from_what_it_has_heard)
{
    struct outbox *outbox = start();

    raise_wear("same");
    raise_wear("unsure");
    raise_wear("cleared-since");
    resync_skip_to(outbox, 20);
    outbox_forget_told(outbox);
    assert_false(hear(outbox, 1, "same", "threshold"));
    assert_false(hear(outbox, 2, "unsure", TOLD_UNSURE));
    assert_true(hear(outbox, 4, "raised-since", "threshold"));
    assert_delivers(outbox,
                    "21 cleared raised-since 4; 22 raised unsure 2; 23 raised cleared-since 3");
}

TEST(without_any_record_all_is_said_again)
{
    struct outbox *outbox = start();

    raise_wear("stands");
    raise_wear("clear-waits");
    assert_delivers(outbox, "1 raised stands 1; 2 raised clear-waits 2");
    alarms_clear(&rig.alarms, "clear-waits", ALARM_LASER_WEAR, rig.now);
    resync_doubt(&rig.alarms, outbox);
    resync_skip_to(outbox, 100);
    assert_delivers(outbox, "101 raised stands 1; 102 cleared clear-waits 2");
}

static struct alarm *review_store(struct storage_report report)
{
    advance(SECOND);
    storage_alarm_review(&rig.alarms, report, rig.now);
    return alarms_active(&rig.alarms, OWN_RESOURCE, ALARM_STORAGE);
}

#define REVIEW(...) review_store((struct storage_report){ __VA_ARGS__ })
#define ALL_WELL .cause = NULL

TEST(trouble_is_major_for_as_long_as_it_lasts)
{
    start();
    assert_null(REVIEW(ALL_WELL));
    assert_int_equal(REVIEW(.cause = "unwritable", .text = "full")->severity, SEVERITY_MAJOR);
    assert_string_equal(REVIEW(.cause = "locked", .text = "locked")->text, "locked");
    assert_null(REVIEW(.is_unchecked = true));
    REVIEW(.cause = CAUSE_DAMAGED, .text = "damaged");
    assert_non_null(REVIEW(.is_unchecked = true));
    assert_null(REVIEW(ALL_WELL));
}

TEST(an_incident_stands_until_it_is_acknowledged_or_for_a_day)
{
    start();
    alarms_handle(&rig.alarms, REVIEW(.cause = "locked", .text = ""), OPERATOR_ACK, "ann", NULL,
                  rig.now);
    assert_contains(REVIEW(.incident = "It was deleted.")->text, "It was deleted.");
    alarms_handle(&rig.alarms, REVIEW(ALL_WELL), OPERATOR_ACK, "ann", NULL, rig.now);
    assert_null(REVIEW(ALL_WELL));

    REVIEW(.incident = "Once.");
    assert_contains(REVIEW(.incident = "Twice.")->text, "Twice.");
    advance(DAY - MINUTE);
    assert_non_null(REVIEW(ALL_WELL));
    advance(MINUTE);
    assert_null(REVIEW(ALL_WELL));
}

SUITE(alarm_resync_suite, FLEET_CASE(a_reserved_id_goes_to_its_own_alarm_only),
      FLEET_CASE(a_destination_gets_only_what_differs_from_what_it_has_heard),
      FLEET_CASE(without_any_record_all_is_said_again),
      FLEET_CASE(trouble_is_major_for_as_long_as_it_lasts),
      FLEET_CASE(an_incident_stands_until_it_is_acknowledged_or_for_a_day))
