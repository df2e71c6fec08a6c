/* Taking back imports and replacements. tests/system/test_undo.py does the same with a real store.
 */
#include "fixture.h"

#include "fleet/status.h"
#include "fleet/undo.h"

static struct diag refusal;

/* Returns false, and changes nothing, if the undo is refused. */
static bool take_back_import(int64_t id)
{
    struct import_to_undo import = {
        .id = id, .time = START, .name = "file", .folded_since = true
    };
    struct undo_result result = { 0 };

    save();
    VEC_EACH (entry, rig.store.undo_log)
        if (entry->import >= id)
            VEC_PUSH(import.log, *entry);
    refusal = (struct diag){ 0 };

    int status = undo_import(rig.fleet, &import, "ann", rig.now, &result, &refusal);

    VEC_FREE(import.log);
    assert_int_equal(undo_is_ready(rig.fleet), status < 0);
    rebuild();
    journal_release_reviews(rig.fleet, true);
    return status == 0;
}

static bool take_back_replacement(const char *id)
{
    struct replacement *replacement = undo_last_replacement(rig.fleet, device_named(id));
    undo_log log = { 0 };

    assert_non_null(replacement);
    save();
    VEC_EACH (entry, rig.store.undo_log)
        if (entry->import && fact_is_of_unit(entry->fact) && entry->subject == unit_in(id))
            VEC_PUSH(log, *entry);
    refusal = (struct diag){ 0 };

    int status = undo_replacement(rig.fleet, replacement, &log, "ann", rig.now, &refusal);

    VEC_FREE(log);
    rebuild();
    journal_release_reviews(rig.fleet, true);
    return status == 0;
}

/* Imports one unit that was on for an hour, and then asleep, so many days ago. */
static void import_night(const char *id, const char *kind, const char *serial, int days_ago)
{
    int64_t time = START - days_ago * DAY;

    IMPORT(id, kind, { time, serial, STATE_ON, 600, NULL },
           { time + HOUR, serial, STATE_SLEEP, 0, NULL });
}

static void import_label(const char *id, const char *site)
{
    struct label label = { "site", site };

    stage_import((struct imported_device){ .id = id, .labels = { &label, 1 } },
                 ITEMS(struct file_row, { START - DAY, NULL, STATE_ON, 0, NULL }));
    rebuild();
}

TEST(a_device_goes_with_the_last_import_that_has_rows_for_it)
{
    configure(PLAIN_CONFIG);
    import_night("amp", "edfa", "A", 3000);
    import_night("amp", "edfa", "A", 9);
    assert_true(take_back_import(1));
    assert_ledger_of("amp", .on = HOUR, .cycles = 1);
    assert_int_equal(status_of("amp").unit.first_seen, START - 9 * DAY);
    assert_string_equal(device_serial(device_named("amp")), "A");

    override("amp", "{\"chi\": 2}");
    assert_true(take_back_import(2));
    assert_null(fleet_find_device(rig.fleet, "amp"));
    assert_null(fleet_device_from(rig.fleet, 0));
    assert_int_equal(journal_forecast_requests(rig.fleet), 0);

    import_night("amp", "onu", "A", 5);
    assert_null(device_overrides(device_named("amp")));
    assert_ledger_of("amp", .on = HOUR, .cycles = 1);
}

TEST(a_label_returns_to_what_the_remaining_imports_say)
{
    configure(PLAIN_CONFIG);
    import_night("amp", "edfa", NULL, 9);
    import_label("amp", "ams");
    import_label("amp", "bru");
    import_label("amp", "cph");
    assert_true(take_back_import(3));
    assert_string_equal(labels_value(device_labels(device_named("amp")), "site"), "cph");
    assert_true(take_back_import(4));
    assert_string_equal(labels_value(device_labels(device_named("amp")), "site"), "ams");
    assert_true(take_back_import(2));
    assert_int_equal(device_labels(device_named("amp")).n, 0);
}

TEST(units_return_to_where_they_were_unless_something_relies_on_their_move)
{
    configure(PLAIN_CONFIG);
    import_night("one", "onu", "A", 9);
    import_night("two", "onu", "B", 9);
    import_night("two", "onu", "A", 5); /* A leaves its position, and replaces B. */
    import_night("two", "onu", "A", 4);
    assert_false(take_back_import(3));
    assert_contains(refusal.text, "undo import 4 first");
    assert_true(take_back_import(4));

    replace("two", false);
    assert_false(take_back_import(3));
    assert_true(take_back_replacement("two"));
    assert_true(take_back_import(3));
    assert_string_equal(device_serial(device_named("one")), "A");
    assert_string_equal(device_serial(device_named("two")), "B");
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
    assert_ledger_of("one", .on = HOUR, .cycles = 1);
}

TEST(a_polled_device_stays_when_the_import_that_created_it_is_undone)
{
    configure(PLAIN_CONFIG);
    import_night("ila:1", "edfa", "A", 9);
    import_night("ila:2", "edfa", "WRONG", 9);
    for (int i = 0; i < 4; i++) {
        advance(HOUR);
        POLL("ila", amplifier("1", "A", 560), amplifier("2", "B", 560));
    }
    assert_int_equal(fleet_replacements(rig.fleet).n, 1);
    assert_true(take_back_import(1) && take_back_import(2));
    assert_ledger_of("ila:1", .on = 3 * HOUR);
    assert_int_equal(status_of("ila:1").unit.first_seen, START + HOUR);
    assert_string_equal(device_serial(device_named("ila:1")), "A");
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
    assert_int_equal(status_of("ila:2").installed, NEVER);
}

TEST(folded_days_refuse_an_undo)
{
    configure(PLAIN_CONFIG);
    import_night("amp", "edfa", NULL, 9);
    import_night("amp", "edfa", NULL, 90);
    replace("amp", false);
    rig.store.folded_until = START + DAY;
    assert_false(take_back_import(2));
    assert_contains(refusal.text, "folded");
    assert_false(take_back_replacement("amp"));
    assert_contains(refusal.text, "folded");
}

/* The second amplifier, on which no mistake is made, gives the expected figures. */
TEST(an_undone_replacement_leaves_one_unit_with_all_the_history)
{
    configure(PLAIN_CONFIG);
    for (int i = 0; i < 12; i++) {
        struct observation one = amplifier("1", "A", 630);
        struct observation two = amplifier("2", "B", 630);

        one.state = two.state = i % 4 == 3 ? STATE_SLEEP : STATE_ON;
        advance(MINUTE);
        POLL("ila", with_counters(one, i / 4 * MINUTE, NAN),
             with_counters(two, i / 4 * MINUTE, NAN));
        if (i == 5) {
            raised("ila:1", ALARM_LASER_WEAR, SEVERITY_MAJOR);
            advance(SECOND);
            replace("ila:1", true);
            assert_true(is_clear("ila:1", ALARM_LASER_WEAR));
        }
    }
    assert_true(take_back_replacement("ila:1"));
    assert_ledger(ledger_of("ila:1"), ledger_of("ila:2"));
    assert_int_equal(unit_in("ila:1"), 1);
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
    raised("ila:1", ALARM_LASER_WEAR, SEVERITY_MAJOR);
}

TEST(a_replacement_that_serials_or_a_file_show_is_not_undone)
{
    configure(PLAIN_CONFIG);
    poll_hourly("ila", amplifier("1", "A", 560), 2);
    poll_hourly("ila", amplifier("1", "B", 560), 2);
    replace("ila:1", true);
    assert_true(take_back_replacement("ila:1"));
    assert_false(fleet_replacements(rig.fleet).at[0]->failed);
    assert_false(take_back_replacement("ila:1"));
    assert_contains(refusal.text, "from A to B");

    import_night("amp", "edfa", "C", 9);
    import_night("amp", "edfa", "D", 5);
    assert_false(take_back_replacement("amp"));
    assert_contains(refusal.text, "undo the import");
}

SUITE(fleet_undo_suite, FLEET_CASE(a_device_goes_with_the_last_import_that_has_rows_for_it),
      FLEET_CASE(a_label_returns_to_what_the_remaining_imports_say),
      FLEET_CASE(units_return_to_where_they_were_unless_something_relies_on_their_move),
      FLEET_CASE(a_polled_device_stays_when_the_import_that_created_it_is_undone),
      FLEET_CASE(folded_days_refuse_an_undo),
      FLEET_CASE(an_undone_replacement_leaves_one_unit_with_all_the_history),
      FLEET_CASE(a_replacement_that_serials_or_a_file_show_is_not_undone))
