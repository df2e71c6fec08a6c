/* How imported history joins the fleet, and that polls and imports follow the same rules. */
#include "fixture.h"

#include "text/words.h"

#define DAYS_AGO(days) (START - (days)*DAY)

TEST(imported_states_become_a_ledger)
{
    configure(PLAIN_CONFIG);
    IMPORT("home", "onu", { DAYS_AGO(40), "A", STATE_ON, 0, NULL },
           { DAYS_AGO(20), "A", STATE_SLEEP, 0, NULL }, { DAYS_AGO(15), "A", STATE_ON, 0, NULL });

    struct device_status status = status_of("home");

    assert_ledger_of("home", .on = 20 * DAY, .sleep = 5 * DAY, .cycles = 1);
    assert_ledger(status.recent.ledger,
                  (struct ledger){ .on = 10 * DAY, .sleep = 5 * DAY, .cycles = 1 });
    assert_int_equal(status.period.start, DAYS_AGO(40));
    assert_int_equal(status.period.end, DAYS_AGO(15));
    assert_null(device_agent(status.device));
}

TEST(importing_a_file_again_changes_nothing)
{
    configure(PLAIN_CONFIG);
    for (int i = 0; i < 2; i++) {
        IMPORT("home", "onu", { DAYS_AGO(9), "A", .state = STATE_ON },
               { DAYS_AGO(6), "B", .state = STATE_ON }, { DAYS_AGO(4), "B", .state = STATE_OFF });
        assert_int_equal(fleet_unit_count(rig.fleet), 2);
        assert_int_equal(fleet_replacements(rig.fleet).n, 1);
        assert_ledger_of("home", .on = 2 * DAY, .cycles = 1);
    }
}

/* Describes a position's units as "A>B B>C =C": each replacement, and then the present unit. */
static const char *units_of(const char *id)
{
    struct replacement_list replacements = device_replacements(rig.fleet, device_named(id));
    const char *text = "";

    for (int64_t day = 0; day < 10; day++)
        VEC_EACH (replacement, replacements)
            if ((*replacement)->time == START + day * DAY)
                text = arena_printf(&rig.arena, "%s%s>%s ", text,
                                    unit_status(rig.fleet, (*replacement)->old_unit).serial,
                                    unit_status(rig.fleet, (*replacement)->new_unit).serial);
    return arena_printf(&rig.arena, "%s=%s in %zu units", text, device_serial(device_named(id)),
                        fleet_unit_count(rig.fleet));
}

/* Each letter is the serial on one day. The days are polled, or imported as one file, or imported
 * as a file each. */
static void check_serials(const char *letters, const char *expected)
{
    enum { POLLED, ONE_FILE, DAILY_FILES, WAYS };
    struct config *config = parse_config(PLAIN_CONFIG);
    struct imported_device device = { .id = "olt:1", .kind = "onu" };

    for (int way = 0; way < WAYS; way++) {
        struct file_row rows[10];
        size_t days = strlen(letters);

        rig_teardown(NULL);
        rig_setup(NULL);
        use_config(config_hold(config));
        for (size_t day = 0; day < days; day++) {
            const char *serial = arena_strndup(&rig.arena, &letters[day], 1);

            rows[day] = (struct file_row){ .time = rig.now, .serial = serial, .state = STATE_ON };
            if (way == POLLED)
                POLL("olt", onu("1", serial, STATE_ON));
            if (way == DAILY_FILES)
                stage_import(device, &rows[day], 1);
            advance(DAY);
        }
        if (way == ONE_FILE)
            stage_import(device, rows, days);
        rebuild();
        if (!words_equal(units_of("olt:1"), expected))
            fail_msg("%s, way %d: got \"%s\", want \"%s\"", letters, way, units_of("olt:1"),
                     expected);
    }
    config_free(config);
}

TEST(the_same_serials_give_the_same_units_polled_or_imported)
{
    check_serials("AAA", "=A in 1 units");
    check_serials("AABB", "A>B =B in 2 units");
    check_serials("AABCC", "A>B B>C =C in 3 units");
}

TEST(a_unit_that_comes_back_is_the_same_polled_or_imported)
{
    check_serials("AABBAA", "A>B B>A =A in 2 units");
}

TEST(the_same_readings_are_wear_polled_or_imported)
{
    static const struct {
        enum state state;
        double current;
    } readings[] = { { STATE_ON, 630 },   { STATE_SLEEP, 200 }, { STATE_ON, 631 },
                     { STATE_ON, 0.1 },   { STATE_OFF, 300 },   { STATE_UNKNOWN, 632 },
                     { STATE_SLEEP, 680 } };
    static const char *const ids[] = { "ila:1", "file" };
    struct file_row rows[COUNT(readings)];

    configure(PLAIN_CONFIG);
    for (size_t i = 0; i < COUNT(readings); i++) {
        struct observation observation = amplifier("1", "A", readings[i].current);

        observation.state = readings[i].state;
        poll_hourly("ila", observation, 1);
        rows[i] =
            (struct file_row){ rig.now, "B", readings[i].state, readings[i].current, "merkle" };
    }
    stage_import((struct imported_device){ .id = "file", .kind = "edfa" }, rows, COUNT(rows));
    rebuild();
    for (size_t i = 0; i < COUNT(ids); i++) {
        assert_near(laser_of(ids[i], 0).lit_current, 632, 0);
        assert_int_equal(laser_of(ids[i], 0).level, WEAR_AT_THRESHOLD);
    }
}

TEST(a_poll_adopts_an_imported_device_with_its_history)
{
    configure(PLAIN_CONFIG);
    IMPORT("olt:1", NULL, { DAYS_AGO(3), "A", .state = STATE_ON },
           { DAYS_AGO(1), "A", .state = STATE_ON });
    assert_int_equal(device_kind(device_named("olt:1")), KIND_OTHER);
    poll_hourly("olt", onu("1", "A", STATE_ON), 2);
    assert_int_equal(device_kind(device_named("olt:1")), KIND_ONU);
    assert_ledger_of("olt:1", .on = 2 * DAY + HOUR);
}

TEST(a_cycle_counts_from_an_imported_state_to_a_polled_one)
{
    configure(PLAIN_CONFIG);
    IMPORT("olt:1", "onu", { DAYS_AGO(3), "A", .state = STATE_ON },
           { DAYS_AGO(1), "A", .state = STATE_ON });
    poll_hourly("olt", onu("1", "A", STATE_SLEEP), 2);
    assert_ledger_of("olt:1", .on = 2 * DAY, .sleep = HOUR, .cycles = 1);
}

/* The file says "asleep" for two hours after the latest poll, and the next poll covers them. */
static void import_beyond_the_polls(void)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON));
    advance(4 * HOUR);
    IMPORT("olt:1", "onu", { START + HOUR, "A", .state = STATE_SLEEP },
           { START + 3 * HOUR, "A", .state = STATE_SLEEP });
}

TEST(time_that_is_imported_and_then_polled_counts_once)
{
    import_beyond_the_polls();
    POLL("olt", onu("1", "A", STATE_ON));
    sweep();
    rebuild();
    assert_ledger_of("olt:1", .on = 4 * HOUR);
}

TEST(time_that_is_imported_and_then_polled_counts_once_for_a_replaced_unit)
{
    import_beyond_the_polls();

    struct unit *old_unit = status_of("olt:1").unit_handle;

    POLL("olt", onu("1", "B", STATE_ON));
    sweep();
    rebuild();
    assert_ledger(unit_status(rig.fleet, old_unit).lifetime.ledger,
                  (struct ledger){ .on = 4 * HOUR });
}

/* The row of serial A is older than the latest poll, but its state lasts until the row of B. */
TEST(an_imported_state_that_outlasts_the_polls_counts_once)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", "A", STATE_ON));
    advance(4 * HOUR);
    IMPORT("olt:1", "onu", { START - HOUR, "A", .state = STATE_SLEEP },
           { START + 3 * HOUR, "B", .state = STATE_ON });
    POLL("olt", onu("1", "A", STATE_ON));
    sweep();
    rebuild();
    assert_ledger_of("olt:1", .on = 4 * HOUR, .sleep = HOUR);
}

TEST(a_file_does_not_overrule_a_poll)
{
    configure(PLAIN_CONFIG);
    POLL("ila", amplifier("1", "NEW", 550));
    IMPORT("ila:1", "onu", { DAYS_AGO(9), "OLD", STATE_ON, 660, NULL },
           { DAYS_AGO(5), "OLD", STATE_ON, 660, NULL });
    IMPORT("ila:1", NULL, { DAYS_AGO(2), "NEW", STATE_ON, 540, NULL });
    assert_int_equal(device_kind(device_named("ila:1")), KIND_EDFA);
    assert_string_equal(device_serial(device_named("ila:1")), "NEW");
    assert_near(laser_of("ila:1", 0).current, 550, 0);
    assert_int_equal(fleet_replacements(rig.fleet).n, 1);
    assert_string_equal(fleet_replacements(rig.fleet).at[0]->actor, "import");
}

TEST(rows_without_a_serial_belong_to_the_unit_of_their_time)
{
    configure(PLAIN_CONFIG);
    POLL("olt", onu("1", NULL, STATE_ON));

    struct unit *old_unit = replace("olt:1", false)->old_unit;

    IMPORT("olt:1", NULL, { DAYS_AGO(3), NULL, .state = STATE_SLEEP },
           { DAYS_AGO(1), NULL, .state = STATE_SLEEP });
    assert_int_equal(unit_status(rig.fleet, old_unit).lifetime.ledger.sleep, 2 * DAY);
    assert_ledger_of("olt:1", .sleep = 0);
}

static void import_stay(const char *id, const char *kind, int from_days_ago, int to_days_ago)
{
    IMPORT(id, kind, { DAYS_AGO(from_days_ago), "A", .state = STATE_ON },
           { DAYS_AGO(to_days_ago), "A", .state = STATE_ON });
}

TEST(files_show_an_onu_moving_in_whichever_order_they_come)
{
    configure(PLAIN_CONFIG);
    import_stay("second", "onu", 20, 18);
    import_stay("third", "onu", 10, 6);
    import_stay("first", "onu", 30, 29);
    assert_ledger_of("third", .on = 7 * DAY);
    assert_null(device_serial(device_named("first")));
    assert_null(device_serial(device_named("second")));
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
}

TEST(files_do_not_move_an_amplifier_since_it_may_have_its_cards_serial)
{
    configure(PLAIN_CONFIG);
    import_stay("first", "edfa", 20, 18);
    import_stay("second", "edfa", 10, 6);
    assert_ledger_of("first", .on = 2 * DAY);
    assert_ledger_of("second", .on = 4 * DAY);
}

static void import_details(struct imported_device device)
{
    stage_import(device, ITEMS(struct file_row, { DAYS_AGO(1), "A", .state = STATE_ON }));
    rebuild();
}

TEST(a_new_kind_changes_the_model_of_a_labelled_device_at_once)
{
    configure(PLAIN_CONFIG);
    import_details((struct imported_device){
        .id = "x", .kind = "onu", .labels = { ITEMS(struct label, { "site", "ams" }) } });
    import_details((struct imported_device){ .id = "x", .kind = "edfa" });
    assert_string_equal(status_of("x").model->name, "generic-edfa");
}

TEST(an_agents_labels_outrank_imported_labels)
{
    configure(PLAIN_CONFIG);
    POLL("ila", amplifier("1", "A", 550));
    import_details((struct imported_device){
        .id = "ila:1", .labels = { ITEMS(struct label, { "link", "other" }, { "rack", "1" }) } });
    import_details((struct imported_device){ .id = "ila:1",
                                             .labels = { ITEMS(struct label, { "rack", "2" }) } });

    const struct device *device = device_named("ila:1");

    assert_string_equal(labels_value(device_labels(device), "link"), "ams-bru");
    assert_string_equal(labels_value(device_labels(device), "rack"), "2");
    assert_string_equal(labels_value(device_own_labels(device), "link"), "other");
}

TEST(an_operators_overrides_outrank_a_files)
{
    struct imported_device device = { .id = "x", .overrides = "{\"chi\":3}" };

    configure(PLAIN_CONFIG);
    import_details(device);
    assert_near(status_of("x").unit.params.chi, 3, 0);
    override("x", "{\"chi\":4}");
    import_details(device);
    assert_near(status_of("x").unit.params.chi, 4, 0);
}

TEST(the_install_date_of_a_predecessor_is_not_given_to_its_successor)
{
    struct imported_device device = { .id = "x", .installed = DAYS_AGO(900) };

    configure(PLAIN_CONFIG);
    import_details(device);
    assert_int_equal(status_of("x").installed, DAYS_AGO(900));
    replace("x", false);
    stage_import(device, ITEMS(struct file_row, { START + HOUR, NULL, .state = STATE_ON }));
    assert_int_equal(status_of("x").installed, START);
}

TEST(a_rebuild_waits_for_the_store_and_outlasts_a_read_error)
{
    size_t cursor = 0;

    configure(PLAIN_CONFIG);
    stage_import((struct imported_device){ .id = "x" },
                 ITEMS(struct file_row, { DAYS_AGO(2), "A", .state = STATE_ON },
                       { DAYS_AGO(1), "A", .state = STATE_ON }));
    assert_int_equal(backfill_rebuild(rig.fleet, &cursor, rig.now), REBUILD_NEEDS_STORE);
    rig.store.unreadable = true;
    rebuild();
    assert_int_equal(ledger_of("x").on, 0);
    rig.store.unreadable = false;
    rebuild();
    assert_ledger_of("x", .on = DAY);
}

SUITE(fleet_backfill_suite, FLEET_CASE(imported_states_become_a_ledger),
      FLEET_CASE(importing_a_file_again_changes_nothing),
      FLEET_CASE(the_same_serials_give_the_same_units_polled_or_imported),
      FLEET_CASE(a_unit_that_comes_back_is_the_same_polled_or_imported),
      FLEET_CASE(the_same_readings_are_wear_polled_or_imported),
      FLEET_CASE(a_poll_adopts_an_imported_device_with_its_history),
      FLEET_CASE(a_cycle_counts_from_an_imported_state_to_a_polled_one),
      FLEET_CASE(time_that_is_imported_and_then_polled_counts_once),
      FLEET_CASE(time_that_is_imported_and_then_polled_counts_once_for_a_replaced_unit),
      FLEET_CASE(an_imported_state_that_outlasts_the_polls_counts_once),
      FLEET_CASE(a_file_does_not_overrule_a_poll),
      FLEET_CASE(rows_without_a_serial_belong_to_the_unit_of_their_time),
      FLEET_CASE(files_show_an_onu_moving_in_whichever_order_they_come),
      FLEET_CASE(files_do_not_move_an_amplifier_since_it_may_have_its_cards_serial),
      FLEET_CASE(a_new_kind_changes_the_model_of_a_labelled_device_at_once),
      FLEET_CASE(an_agents_labels_outrank_imported_labels),
      FLEET_CASE(an_operators_overrides_outrank_a_files),
      FLEET_CASE(the_install_date_of_a_predecessor_is_not_given_to_its_successor),
      FLEET_CASE(a_rebuild_waits_for_the_store_and_outlasts_a_read_error))
