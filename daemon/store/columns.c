#include "store/columns.h"

struct ledger column_ledger(struct statement *row)
{
    return (struct ledger){
        .on = column_integer(row, "on_time"),
        .sleep = column_integer(row, "sleep_time"),
        .off = column_integer(row, "off_time"),
        .cycles = column_integer(row, "cycles"),
        .counted = column_integer(row, "counted_time"),
    };
}

struct ledger column_expired_ledger(struct statement *row)
{
    return (struct ledger){
        .on = column_integer(row, "expired_on"),
        .sleep = column_integer(row, "expired_sleep"),
        .off = column_integer(row, "expired_off"),
        .cycles = column_integer(row, "expired_cycles"),
        .counted = column_integer(row, "expired_counted"),
    };
}

enum state column_state(struct statement *row, const char *name)
{
    int64_t state = column_integer(row, name);

    return state > 0 && state < STATES ? (enum state)state : STATE_UNKNOWN;
}

struct span column_span(struct statement *row)
{
    static const char cycles[] = "cycles";

    return (struct span){
        .start = column_integer(row, "start"),
        .end = column_integer(row, "finish"),
        .sleep = column_integer(row, "sleep_time"),
        .off = column_integer(row, "off_time"),
        .cycles = column_is_null(row, cycles) ? NOT_COUNTED : column_integer(row, cycles),
    };
}

struct sql_value span_cycles_value(const struct span *span)
{
    return span->cycles == NOT_COUNTED ? NULL_VALUE("cycles") : INTEGER("cycles", span->cycles);
}

const char *const sign_columns[SIGNS] = {
    [SIGN_FAST_RISE] = "fast_rise",
    [SIGN_OUTPUT_LOSS] = "output_loss",
    [SIGN_STEEP_SLOPE] = "steep_slope",
    [SIGN_PEER_SLOPE] = "peer_slope",
    [SIGN_STEP] = "step",
    [SIGN_STEP_TIME] = "step_hour",
    [SIGN_LOADED_CURRENT] = "loaded_current",
    [SIGN_STATED_CROSSING] = "stated_50",
};
