/* Tests of the `config` alarm, and of the labels that release 0.1.0 leaked. */
#include "fixture.h"

#include "alarm/config_alarm.h"
#include "alarm/leaked_labels.h"
#include "alarm/outbox.h"

#define MODEL "models: {m: {laser: {threshold: 620}}}\n"
#define ONE_AGENT "agents:\n" AGENT("a", "")
#define FOUR_AGENTS ONE_AGENT AGENT("b", "") AGENT("c", "") AGENT("d", "")

static struct config_faults faults;

/* The losses are freed first, so each reload has only the record to go by, as a restart has. */
static void reload(const char *yaml)
{
    struct config *old = rig.config;

    rig.config = parse_config(yaml);
    config_losses_free(&faults.losses);
    config_losses_apply(&faults.losses, rig.fleet, rig.config, rig.now);
    config_alarm_review(&rig.alarms, &faults, rig.now);
    config_free(old);
}

static void assert_says(const char *words)
{
    assert_contains(raised(OWN_RESOURCE, ALARM_CONFIG, SEVERITY_MAJOR)->text, words);
}

#define assert_quiet() assert_true(is_clear(OWN_RESOURCE, ALARM_CONFIG))

TEST(a_loss_of_agents_stands_until_half_are_back_or_it_is_accepted)
{
    reload(FOUR_AGENTS);
    reload(ONE_AGENT);
    assert_says("from 4 to 1");
    reload(ONE_AGENT);
    assert_says("from 4 to 1");
    reload(ONE_AGENT AGENT("e", ""));
    assert_quiet();

    reload("");
    diag_fail(&faults.reload_error, NOWHERE, "a typo");
    config_alarm_accept(&rig.alarms, &faults, rig.now);
    assert_says("a typo");
    faults.reload_error = (struct diag){ 0 };
    reload("");
    assert_quiet();
}

TEST(agents_that_move_to_other_shards_are_not_lost)
{
    reload(FOUR_AGENTS);
    reload("shard: {index: 0, count: 50}\n" FOUR_AGENTS);
    assert_true(rig.config->agents.n < 2);
    assert_quiet();
}

TEST(a_model_that_an_agent_named_is_lost_unless_another_takes_its_place)
{
    reload(MODEL "agents:\n" AGENT("a", "model: m"));
    POLL("a", amplifier("1", "S1", 600), amplifier("2", "S2", 600));
    reload(ONE_AGENT);
    reload(ONE_AGENT);
    assert_says("\"m\" was removed from the config while a:1 and 1 more used it");
    reload("agents:\n" AGENT("a", "model: edfa-96"));
    assert_quiet();
    reload(ONE_AGENT);
    assert_quiet();
}

TEST(a_model_that_an_import_named_is_lost_each_time_that_it_is_removed)
{
    reload(MODEL);
    IMPORT("old", "edfa", { START - DAY, "S1", STATE_ON, 600, "m" });
    for (int round = 0; round < 2; round++) {
        reload("");
        assert_says("while old used it");
        config_alarm_accept(&rig.alarms, &faults, rig.now);
        reload("");
        assert_quiet();
        reload(MODEL);
    }
}

TEST(a_model_with_part_numbers_is_lost_only_if_a_unit_had_it)
{
    struct observation first = amplifier("1", "S1", 600), second = amplifier("2", "S2", 600);

    first.part = "EDFA-1";
    second.part = "PUMP-1";
    reload(
        "models: {m: {part_numbers: ['EDFA-*']}, unused: {part_numbers: ['PUMP-*']}}\n" ONE_AGENT);
    POLL("a", first);
    reload(ONE_AGENT);
    assert_says("\"m\"");
    POLL("a", first, second);
    reload("models: {renamed: {part_numbers: [EDFA-1]}}\n" ONE_AGENT);
    assert_quiet();
}

TEST(a_leaked_label_leaves_the_outbox_unless_the_config_states_it)
{
    reload("agents:\n" AGENT("a", "labels: {key: B12}"));
    alarms_raise(&rig.alarms, "a", ALARM_AGENT_UNREACHABLE, SEVERITY_MINOR, "silent", "", rig.now);

    struct outbox *outbox = outbox_add(&rig.alarms, "am");

    outbox_told(outbox, alarms_find(&rig.alarms, 1))->labels =
        xstrdup("{\"community\":\"x\",\"key\":\"B12\"}");
    VEC_PUSH(outbox->messages,
             (struct message){ 1, 1, xstrdup("{\"labels\":{\"authpass\":\"x\",\"site\":\"y\"}}") });
    leaked_labels_remove(&rig.alarms);
    assert_string_equal(outbox_told(outbox, alarms_find(&rig.alarms, 1))->labels,
                        "{\"key\":\"B12\"}");
    assert_string_equal(outbox->messages.at[0].json, "{\"labels\":{\"site\":\"y\"}}");
}

SUITE(alarm_config_suite, FLEET_CASE(a_loss_of_agents_stands_until_half_are_back_or_it_is_accepted),
      FLEET_CASE(agents_that_move_to_other_shards_are_not_lost),
      FLEET_CASE(a_model_that_an_agent_named_is_lost_unless_another_takes_its_place),
      FLEET_CASE(a_model_that_an_import_named_is_lost_each_time_that_it_is_removed),
      FLEET_CASE(a_model_with_part_numbers_is_lost_only_if_a_unit_had_it),
      FLEET_CASE(a_leaked_label_leaves_the_outbox_unless_the_config_states_it))
