/* columns.h: converts between the model's types and the columns that several tables share. */
#ifndef COLUMNS_H
#define COLUMNS_H
#include "model/laser_forecast.h"
#include "model/timeline.h"
#include "store/database.h"

/* The values of a ledger, for the tables units and daily_states. */
#define LEDGER_VALUES(ledger)                                                                      \
    INTEGER("on_time", (ledger).on), INTEGER("sleep_time", (ledger).sleep),                        \
        INTEGER("off_time", (ledger).off), INTEGER("cycles", (ledger).cycles),                     \
        INTEGER("counted_time", (ledger).counted)

/* Reads the columns that LEDGER_VALUES writes. */
struct ledger column_ledger(struct statement *row);

/* Reads the `expired_` columns of the table units. */
struct ledger column_expired_ledger(struct statement *row);

/* Reads a state. NULL, or a number that is out of range, gives STATE_UNKNOWN. */
enum state column_state(struct statement *row, const char *name);

/* Reads start, finish, sleep_time, off_time and cycles. The state is left unknown. */
struct span column_span(struct statement *row);

/* The value of a span's column `cycles`, which is NULL for NOT_COUNTED. */
struct sql_value span_cycles_value(const struct span *span);

/* The columns of the table `lasers` that hold the signs. */
extern const char *const sign_columns[SIGNS];

#endif
