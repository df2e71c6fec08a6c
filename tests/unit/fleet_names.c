/* Names, part numbers and what follows them. See docs/units.md. */
#include "fixture.h"

#include <string.h>

#include "base/random.h"
#include "forecast/tasks.h"

enum { PORTS = 6 };

static const char *const keys[] = { "1", "2", "3",  "4",  "5",  "6", "7",
                                    "8", "9", "10", "11", "12", "13" };

static struct observation named(const char *key, const char *name, const char *part)
{
    struct observation observation = amplifier(key, NULL, 550);

    observation.name = name;
    observation.part = part;
    return observation;
}

TEST(a_device_is_found_by_its_name)
{
    configure(PLAIN_CONFIG);
    POLL("ila", named("", "ignored", NULL));
    POLL("olt", named("1", "0/1/3:17", NULL), named("2", NULL, NULL));
    assert_ptr_equal(fleet_resolve_device(rig.fleet, "olt:0/1/3:17"), device_named("olt:1"));
    assert_null(fleet_resolve_device(rig.fleet, "olt2:0/1/3:17"));
    assert_null(fleet_resolve_device(rig.fleet, "nobody:1"));
    assert_null(device_name(device_named("ila")));
    assert_string_equal(device_name(device_named("olt:2")), "2");

    POLL("olt", named("1", "renamed", NULL), named("2", NULL, NULL));
    assert_null(fleet_resolve_device(rig.fleet, "olt:0/1/3:17"));
    assert_ptr_equal(fleet_resolve_device(rig.fleet, "olt:renamed"), device_named("olt:1"));
}

TEST(shuffled_indexes_leave_each_unit_with_its_name)
{
    static const char *const names[PORTS] = { "a", "b", "c", "d", "e", "f" };
    int64_t units[PORTS] = { 0 };
    size_t places[COUNT(keys)];
    uint64_t seed = 14;

    configure(PLAIN_CONFIG);
    for (size_t i = 0; i < COUNT(keys); i++)
        places[i] = i;
    for (int round = 0; round < 100; round++) {
        struct observation observations[PORTS];

        for (size_t i = 0; i < PORTS; i++) {
            size_t other = i + random_next(&seed) % (COUNT(keys) - i);
            size_t place = places[other];

            places[other] = places[i];
            places[i] = place;
            observations[i] = named(keys[place], names[i], names[i]);
        }
        advance(HOUR);
        poll_agent("olt", observations, PORTS);
        for (size_t i = 0; i < PORTS; i++) {
            int64_t unit = unit_in(arena_printf(&rig.arena, "olt:%s", keys[places[i]]));

            if (round == 0)
                units[i] = unit;
            assert_int_equal(unit, units[i]);
        }
    }
    assert_int_equal(fleet_replacements(rig.fleet).n, 0);
}

#define PICK(seed, items) ((items)[random_next(seed) % COUNT(items)])

static struct observation random_observation(const char *key, uint64_t *seed)
{
    static const char *const names[] = { NULL, "a", "b", "c", "1", "2", "a (1)", "a (2)" };
    static const char *const texts[] = { NULL, NULL, "X", "Y", "Z" };
    const char *name = PICK(seed, names);
    struct observation observation = named(key, name, PICK(seed, texts));

    observation.serial = PICK(seed, texts);
    observation.serial_blank = !observation.serial;
    return observation;
}

TEST(whatever_agents_report_a_full_name_finds_its_device)
{
    static const char *const agents[] = { "olt", "olt2" };
    uint64_t seed = 41;

    configure(PLAIN_CONFIG);
    for (int round = 0; round < 2000; round++) {
        struct observation observations[PORTS];
        size_t count = 0;

        for (size_t i = 0; i < PORTS; i++)
            if (random_next(&seed) % 4)
                observations[count++] = random_observation(keys[i], &seed);
        advance(HOUR);
        poll_agent(PICK(&seed, agents), observations, count);
        FLEET_EACH_DEVICE (device, rig.fleet) {
            const char *full_name = arena_printf(
                &rig.arena, "%s:%s", agent_name(device_agent(device)), device_name(device));

            if (fleet_resolve_device(rig.fleet, full_name) != device)
                fail_msg("round %d: %s does not find %s", round, full_name, device_id(device));
        }
        drain_journal();
    }
}

TEST(units_of_a_common_part_number_are_peers_and_the_rest_share_their_model)
{
    struct observation observations[COUNT(keys)];
    struct forecast_batch batch = { 0 };

    configure(PLAIN_CONFIG);
    for (int day = 0; day < 3; day++) {
        for (size_t i = 0; i < COUNT(keys); i++)
            observations[i] = named(keys[i], NULL, i < 10 ? "COMMON" : i < 12 ? "RARE" : NULL);
        poll_agent("olt", observations, COUNT(keys));
        advance(DAY);
    }
    sweep();
    batch.now = rig.now;
    assert_int_equal(forecast_tasks_fill(&batch, rig.fleet), COUNT(keys));
    assert_int_equal(batch.groups.n, 2);
    assert_int_equal(batch.groups.at[0]->tasks.n, 10);
    assert_int_equal(batch.groups.at[1]->tasks.n, 3);
    forecast_batch_free(&batch);
}

SUITE(fleet_names_suite, FLEET_CASE(a_device_is_found_by_its_name),
      FLEET_CASE(shuffled_indexes_leave_each_unit_with_its_name),
      FLEET_CASE(whatever_agents_report_a_full_name_finds_its_device),
      FLEET_CASE(units_of_a_common_part_number_are_peers_and_the_rest_share_their_model))
