/* A change brings its own consequences: rows to save, alarms to review and forecasts to compute. */
#include "fixture.h"

#define OTHER_MODEL(keys)                                                                          \
    "models: {merkle: {" keys ", laser: {bol: 550, threshold: 620, max: 670}}}\n"                  \
    "agents:\n" AGENT("ila", "model: merkle, labels: {link: ams-bru}") AGENT("olt", "")            \
        AGENT("olt2", "")

static void poll_both(struct observation first)
{
    advance(HOUR);
    POLL("ila", first, amplifier("2", "B", 550));
}

/* Two amplifiers that are old enough for a forecast, and no work that waits. */
static void start(void)
{
    configure("poll: {retire_after: 2d}\n" PLAIN_CONFIG);
    poll_both(amplifier("1", "A", 610));
    advance(DAY);
    poll_both(amplifier("1", "A", 610));
    poll_both(amplifier("1", "A", 610));
    drain_journal();
}

/* Takes all work out of the journal, and describes it. Units that only have new readings are
 * included, as they are in a small fleet. */
static const char *take_work(void)
{
    const struct journal *journal = pending();
    struct buf text = { 0 };
    struct agent *agent;
    struct device *device;

    VEC_EACH (entry, journal->agents)
        buf_printf(&text, "agent %s, ", agent_name(*entry));
    VEC_EACH (entry, journal->devices)
        buf_printf(&text, "device %s, ", device_id(*entry));
    VEC_EACH (entry, journal->units)
        buf_printf(&text, "unit %s, ", unit_status(rig.fleet, *entry).serial);
    VEC_EACH (event, journal->events)
        buf_printf(&text, "event %s, ", event->type);
    while ((agent = journal_next_agent_to_review(rig.fleet)))
        buf_printf(&text, "review %s, ", agent_name(agent));
    while ((device = journal_next_device_to_review(rig.fleet)))
        buf_printf(&text, "review %s, ", device_id(device));
    FLEET_EACH_DEVICE (each, rig.fleet)
        if (journal_take_forecast_request(rig.fleet, each))
            buf_printf(&text, "forecast %s, ", device_id(each));
    assert_int_equal(journal_forecast_requests(rig.fleet), 0);
    save();

    const char *work = arena_strndup(&rig.arena, buf_text(&text), MAX(text.length, 2) - 2);

    buf_free(&text);
    return work;
}

static void assert_work(const char *expected)
{
    const char *work = take_work();

    assert_string_equal(work, expected);
}

static struct observation in_state(const char *key, enum state state)
{
    struct observation observation = amplifier(key, NULL, NAN);

    observation.state = state;
    observation.identified = false;
    observation.measured = false;
    return observation;
}

TEST(a_poll_that_shows_no_change_saves_only_its_agent)
{
    start();
    advance(MINUTE);
    POLL("ila", in_state("1", STATE_ON), in_state("2", STATE_ON));
    assert_work("agent ila");
    assert_work("");
}

TEST(a_change_of_state_saves_a_transition_and_its_unit)
{
    start();
    advance(MINUTE);
    trap("ila", in_state("2", STATE_SLEEP));
    assert_int_equal(journal_dirty_units(rig.fleet), 1);
    assert_int_equal(pending()->transitions.n, 1);
    assert_int_equal(pending()->transitions.at[0].unit, unit_in("ila:2"));
    assert_int_equal(pending()->transitions.at[0].time, rig.now);
    assert_int_equal(pending()->transitions.at[0].state, STATE_SLEEP);
    assert_work("agent ila, unit B");
}

TEST(a_silence_asks_for_a_review_of_the_agent_and_is_saved_when_it_ends)
{
    start();
    miss_polls("ila", 1);
    assert_work("agent ila, review ila");
    advance(HOUR);
    observe_answer(rig.fleet, agent_named("ila"), rig.now);
    assert_int_equal(pending()->silences.n, 1);
    assert_int_equal(pending()->silences.at[0].interval.start, rig.now - HOUR);
    assert_int_equal(pending()->silences.at[0].interval.end, rig.now);
    assert_work("agent ila, review ila");
}

TEST(a_poll_error_is_saved_only_when_it_changes)
{
    start();
    observe_poll_error(rig.fleet, agent_named("ila"), "timeout");
    assert_work("agent ila");
    observe_poll_error(rig.fleet, agent_named("ila"), "timeout");
    assert_work("");
}

TEST(a_laser_that_reaches_a_limit_asks_for_a_review)
{
    start();
    poll_both(amplifier("1", "A", 630));
    poll_both(amplifier("1", "A", 630));
    assert_work("agent ila, unit A, unit B");
    poll_both(amplifier("1", "A", 630));
    assert_work("agent ila, unit A, unit B, review ila:1");
}

TEST(a_new_serial_saves_both_units_and_asks_for_a_review)
{
    start();
    poll_both(amplifier("1", "C", 550));
    assert_int_equal(pending()->replacements.n, 1);
    assert_int_equal(pending()->placements.n, 2);
    assert_int_equal(pending()->placements.at[0].end, rig.now);
    assert_int_equal(pending()->placements.at[1].start, rig.now);
    assert_contains(pending_event("replaced")->data, "\"serial\":\"A\"");
    assert_work("agent ila, device ila:1, unit A, unit B, unit C, event replaced, review ila:1");
}

TEST(a_move_asks_for_reviews_and_forecasts_of_both_positions)
{
    start();
    advance(HOUR);
    POLL("ila", amplifier("1", "B", 550), amplifier("2", "A", 610));
    assert_work("agent ila, device ila:1, device ila:2, unit A, unit B, event moved, event moved, "
                "review ila:1, review ila:2, forecast ila:1, forecast ila:2");
}

TEST(an_operators_replacement_saves_the_device_and_asks_for_a_review)
{
    start();
    replace("ila:2", false);
    assert_int_equal(journal_dirty_units(rig.fleet), 2);
    assert_int_equal(pending()->devices.n, 1);
    assert_int_equal(pending()->replacements.n, 1);
    assert_non_null(pending_event("replaced"));
    assert_ptr_equal(journal_next_device_to_review(rig.fleet), device_named("ila:2"));
}

TEST(an_override_touches_its_own_position_and_the_units_that_were_there)
{
    start();
    poll_both(amplifier("1", "C", 550));
    advance(DAY);
    drain_journal();
    override("ila:1", "{\"design_life\":\"1y\"}");
    assert_work("device ila:1, unit A, unit C, event overrides, forecast ila:1");
    journal_release_reviews(rig.fleet, false);
    assert_work("review ila:1");
}

TEST(a_review_waits_for_the_forecast_only_while_one_can_be_made)
{
    start();
    override("ila:1", "{\"laser\":{\"threshold\":600}}");
    journal_release_reviews(rig.fleet, false);
    assert_null(journal_next_device_to_review(rig.fleet));
    journal_release_reviews(rig.fleet, true);
    assert_string_equal(device_id(journal_next_device_to_review(rig.fleet)), "ila:1");
}

TEST(a_changed_model_saves_its_units_again_and_asks_for_forecasts)
{
    start();
    configure(OTHER_MODEL("fit: 5000"));
    assert_true(journal_is_rewriting_units(rig.fleet));

    const char *work = take_work();

    assert_contains(work, "unit A, unit B, event parameters");
    assert_contains(work, "forecast ila:1, forecast ila:2");
    assert_false(journal_is_rewriting_units(rig.fleet));
}

TEST(a_changed_model_asks_for_a_review_of_its_devices)
{
    start();
    configure(OTHER_MODEL("fit: 10000, design_life: 1d"));
    assert_contains(take_work(), "review ila:1, review ila:2");
}

TEST(an_import_is_reviewed_only_after_its_rebuild_and_its_forecast)
{
    start();
    stage_import((struct imported_device){ .id = "x", .kind = "edfa" },
                 ITEMS(struct file_row, { START - DAY, "X", STATE_ON, 550, NULL }));
    assert_string_equal(pending()->stage, "stage");
    assert_int_equal(pending()->staged_placements.at[0].unit, unit_in("x"));
    assert_work("device x, unit X, forecast x");
    rebuild();
    assert_work("forecast ila:1, forecast ila:2, forecast x");
    journal_release_reviews(rig.fleet, false);
    assert_work("review x");
}

TEST(a_forecast_is_saved_and_reviewed_and_grows_old_in_six_hours)
{
    start();
    deliver_forecast("ila:1", "1", forecast_in(YEAR));
    assert_work("unit A, review ila:1");
    advance(5 * HOUR);
    sweep();
    assert_work("review ila:1, review ila:2, forecast ila:2");
    advance(HOUR);
    sweep();
    assert_work("review ila:1, review ila:2, forecast ila:1, forecast ila:2");
}

/* No readings arrive between imports, and an import asks for its own forecasts. */
TEST(the_forecast_of_an_imported_device_grows_old_in_a_day)
{
    configure(PLAIN_CONFIG);
    IMPORT("x", "edfa", { START - 2 * DAY, "A", STATE_ON, 600, "merkle" },
           { START, "A", STATE_ON, 600, NULL });
    deliver_forecast("x", "1", forecast_in(YEAR));
    drain_journal();
    advance(23 * HOUR);
    sweep();
    assert_int_equal(journal_forecast_requests(rig.fleet), 0);
    advance(HOUR);
    sweep();
    assert_int_equal(journal_forecast_requests(rig.fleet), 1);
}

TEST(a_retired_device_is_saved_and_reviewed_but_gets_no_forecast)
{
    start();
    POLL("ila", in_state("1", STATE_ON));
    assert_work("agent ila, device ila:2, unit B");
    advance(2 * DAY);
    observe_time(rig.fleet, device_named("ila:2"), rig.now);
    assert_work("device ila:2, event retired, review ila:2");
}

static void count_call(void *calls)
{
    ++*(int *)calls;
}

TEST(a_review_is_scheduled_once_for_all_that_waits)
{
    int calls = 0;

    start();
    journal_on_review(rig.fleet, count_call, &calls);
    sweep();
    miss_polls("ila", 2);
    assert_int_equal(calls, 1);
    review();
    sweep();
    assert_int_equal(calls, 2);
}

TEST(readings_are_summed_by_day)
{
    struct observation observation = amplifier("1", "A", 550);

    observation.temperature = 30;
    observation.output_power = 17;
    configure(PLAIN_CONFIG);
    poll_hourly("ila", observation, 1);
    poll_hourly("ila", amplifier("1", "A", 560), 1);
    advance(DAY);
    poll_hourly("ila", amplifier("1", "A", 570), 1);
    assert_int_equal(pending()->daily_sums.n, 2);

    struct daily_sums sums = pending()->daily_sums.at[0].sums;

    assert_int_equal(sums.day, START / DAY);
    assert_int_equal(sums.readings, 2);
    assert_near(sums.current, 1110, 0);
    assert_near(sums.min_current, 550, 0);
    assert_near(sums.max_current, 560, 0);
    assert_near(sums.hour, 1 + 2, 0);
    assert_int_equal(sums.temperatures, 1);
    assert_near(sums.temperature, 30, 0);
    assert_int_equal(sums.powers, 1);
    assert_near(sums.power, 17, 0);
}

TEST(the_readings_of_a_large_fleet_wait_until_they_are_overdue)
{
    enum { AMPLIFIERS = 2500 };
    struct observation *observations = ARENA_NEW(&rig.arena, struct observation, AMPLIFIERS);
    bool more;

    for (int i = 0; i < AMPLIFIERS; i++)
        observations[i] = amplifier(arena_printf(&rig.arena, "%d", i), NULL, 550);
    configure("poll: {current_interval: 1h}\n" PLAIN_CONFIG);
    poll_agent("ila", observations, AMPLIFIERS);
    save();
    advance(HOUR);
    poll_agent("ila", observations, AMPLIFIERS);
    assert_int_equal(journal_deferred_since(rig.fleet), rig.now);

    assert_int_equal(journal_collect(rig.fleet, rig.now, rig.now - DAY, &more)->units.n, 100);
    assert_false(more);
    journal_clear(rig.fleet);
    assert_int_equal(journal_collect(rig.fleet, rig.now + DAY, rig.now, &more)->units.n, 2000);
    assert_true(more);
    journal_clear(rig.fleet);
    assert_int_equal(journal_collect(rig.fleet, rig.now + DAY, rig.now, &more)->units.n, 400);
    assert_int_equal(journal_deferred_since(rig.fleet), FOREVER);
}

SUITE(fleet_journal_suite, FLEET_CASE(a_poll_that_shows_no_change_saves_only_its_agent),
      FLEET_CASE(a_change_of_state_saves_a_transition_and_its_unit),
      FLEET_CASE(a_silence_asks_for_a_review_of_the_agent_and_is_saved_when_it_ends),
      FLEET_CASE(a_poll_error_is_saved_only_when_it_changes),
      FLEET_CASE(a_laser_that_reaches_a_limit_asks_for_a_review),
      FLEET_CASE(a_new_serial_saves_both_units_and_asks_for_a_review),
      FLEET_CASE(a_move_asks_for_reviews_and_forecasts_of_both_positions),
      FLEET_CASE(an_operators_replacement_saves_the_device_and_asks_for_a_review),
      FLEET_CASE(an_override_touches_its_own_position_and_the_units_that_were_there),
      FLEET_CASE(a_review_waits_for_the_forecast_only_while_one_can_be_made),
      FLEET_CASE(a_changed_model_saves_its_units_again_and_asks_for_forecasts),
      FLEET_CASE(a_changed_model_asks_for_a_review_of_its_devices),
      FLEET_CASE(an_import_is_reviewed_only_after_its_rebuild_and_its_forecast),
      FLEET_CASE(a_forecast_is_saved_and_reviewed_and_grows_old_in_six_hours),
      FLEET_CASE(the_forecast_of_an_imported_device_grows_old_in_a_day),
      FLEET_CASE(a_retired_device_is_saved_and_reviewed_but_gets_no_forecast),
      FLEET_CASE(a_review_is_scheduled_once_for_all_that_waits),
      FLEET_CASE(readings_are_summed_by_day),
      FLEET_CASE(the_readings_of_a_large_fleet_wait_until_they_are_overdue))
