#include "store/audit/layouts.h"

/* Only imported spans are divided into periods. Polled ones all have period 0. */
#define SPAN_PERIOD "(lot < 0) * (finish / " PERIOD_LENGTH ")"
#define SPAN_KEY "unit, source, start, finish"
#define SPAN_COLUMNS SPAN_KEY ", state, sleep_time, off_time, cycles"

const char *const sealed_names[SEALED_KINDS + 1] = {
    [SEALED_TRANSITIONS] = "transitions",
    [SEALED_SILENCES] = "silences",
    [SEALED_STATES] = "states",
    [SEALED_COUNTERS] = "counters",
    [SEALED_IMPORTED_READINGS] = "imported-readings",
    [SEALED_DAILY_STATES] = "daily-states",
    [SEALED_DAILY_READINGS] = "daily-readings",
};

/* Stored seals depend on these columns and on their order. Never change them. A new column goes at
 * the end, and is counted in `added_columns`. */
/* clang-format off */
const struct sealed_layout sealed_layouts[SEALED_KINDS] = {
    [SEALED_TRANSITIONS] = {
        .table = "transitions", .superseded = "superseded_transitions", .filter = "true",
        .lot = "lot", .period = "0",
        .columns = "week, unit, at, state", .key = "week, unit, at",
        .any_row = "week IN (SELECT week FROM lot_weeks)",
        .in_polled_lots = true,
    },
    [SEALED_SILENCES] = {
        .table = "silences", .superseded = "superseded_silences", .filter = "true",
        .lot = "lot", .period = "0",
        .columns = "agent, finish, start", .key = "agent, finish",
        .any_row = "true",
        .in_polled_lots = true,
    },
    [SEALED_STATES] = {
        .table = "spans", .superseded = "superseded_spans", .filter = "state IS NOT NULL",
        .lot = "lot", .period = SPAN_PERIOD, .columns = SPAN_COLUMNS, .key = SPAN_KEY,
        .any_row = "true",
        .in_imports = true,
    },
    [SEALED_COUNTERS] = {
        .table = "spans", .superseded = "superseded_spans", .filter = "state IS NULL",
        .lot = "lot", .period = SPAN_PERIOD, .columns = SPAN_COLUMNS, .key = SPAN_KEY,
        .any_row = "true",
        .in_polled_lots = true, .in_imports = true,
    },
    [SEALED_IMPORTED_READINGS] = {
        .table = "imported_readings", .superseded = "superseded_readings", .filter = "true",
        .lot = "lot", .period = "0",
        .columns = "unit, laser, time, current, temperature, power, input_power",
        .added_columns = 1, .key = "unit, laser, time",
        .any_row = "true",
        .in_imports = true,
    },
    [SEALED_DAILY_STATES] = {
        .table = "daily_states", .superseded = "superseded_daily_states", .filter = "true",
        .lot = "lot", .period = "0",
        .columns = "unit, day, on_time, sleep_time, off_time, cycles, counted_time",
        .key = "unit, day",
        .any_row = "true",
        .in_polled_lots = true,
    },
    [SEALED_DAILY_READINGS] = {
        .table = "daily_readings", .superseded = "superseded_daily_readings", .filter = "true",
        .lot = "day", .period = "0",
        .columns = "day, unit, laser, readings, current_sum, least, most, hour_sum, "
                   "temperatures, temperature_sum, powers, power_sum, "
                   "input_powers, input_power_sum",
        .added_columns = 2, .key = "day, unit, laser",
        .any_row = "day IN (WITH RECURSIVE days (n) AS ("
                   "  SELECT min(day) FROM daily_readings UNION ALL"
                   "  SELECT (SELECT min(day) FROM daily_readings WHERE day > n) FROM days"
                   "  WHERE n IS NOT NULL) SELECT n FROM days)",
    },
};
/* clang-format on */
