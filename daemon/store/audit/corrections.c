#include "store/audit/corrections.h"

#include "store/audit/chain.h"
#include "store/audit/formats.h"
#include "text/json.h"
#include "text/timestamp.h"

struct recorded_correction {
    int64_t event, time;
    bool accepted;
    struct clock_correction correction;
};

typedef VEC(struct recorded_correction) correction_list;

/* What one of the SQL functions works with. */
struct function {
    int64_t unit; /* The length of the unit that its argument and its result are in. */
    correction_list corrections;
};

void corrections_record(struct batch *batch, const struct clock_correction *correction,
                        int64_t latest, const char *actor)
{
    int64_t now = clock_correction_apply(correction, latest);
    json_t *shifts = json_array();
    struct buf data = { 0 };
    char *text = xasprintf("the history was dated by a wrong clock, and its end was moved from %s "
                           "to %s",
                           timestamp_format(latest).text, timestamp_format(now).text);

    VEC_EACH (shift, correction->shifts)
        json_array_append_new(shifts, json_pack("{sI sI}", "since", (json_int_t)shift->since,
                                                "amount", (json_int_t)shift->amount));
    json_append_to(&data,
                   json_pack("{sI so}", "earliest",
                             (json_int_t)clock_correction_earliest(correction), "shifts", shifts));
    chain_add(batch, &(struct chain_event){ .time = now,
                                            .type = EVENT_CLOCK_CORRECTED,
                                            .resource = CLOCK_RESOURCE,
                                            .actor = actor,
                                            .text = text,
                                            .data = data.data });
    buf_free(&data);
    free(text);
}

static int64_t bounded(int64_t value, int64_t limit)
{
    return MAX(-limit, MIN(value, limit));
}

static void call_function(sqlite3_context *context, int count, sqlite3_value **arguments)
{
    const struct function *function = sqlite3_user_data(context);
    int64_t event = sqlite3_value_int64(arguments[0]);
    int64_t unit = function->unit;
    int64_t value = sqlite3_value_int64(arguments[1]);

    (void)count;
    if (sqlite3_value_type(arguments[1]) == SQLITE_NULL)
        return;
    VEC_EACH (recorded, function->corrections)
        if (recorded->event > event)
            value = clock_correction_apply(&recorded->correction,
                                           bounded(value, MAX_CLOCK_TIME / unit) * unit) /
                    unit;
    sqlite3_result_int64(context, value);
}

static void free_corrections(correction_list *corrections)
{
    VEC_EACH (recorded, *corrections)
        VEC_FREE(recorded->correction.shifts);
    VEC_FREE(*corrections);
}

static void free_function(void *opaque)
{
    struct function *function = opaque;

    free_corrections(&function->corrections);
    free(function);
}

/* Fills an empty list, oldest first. Returns false on an error. */
static bool read_corrections(struct database *db, correction_list *corrections)
{
    static const char sql[] =
        "SELECT event, e.time AS time, e.actor IS NOT NULL AS accepted,"
        "  json_extract(s.value, '$.since') AS since, json_extract(s.value, '$.amount') AS amount "
        "FROM events e CROSS JOIN event_data ON event = e.id, json_each(data, '$.shifts') s "
        "WHERE resource = '" CLOCK_RESOURCE "' AND e.type = '" EVENT_CLOCK_CORRECTED "' "
        "ORDER BY event, s.key";
    struct statement *row = database_query(db, sql, NO_VALUES);
    struct recorded_correction *last = NULL;
    bool ok = true;

    while (database_row(row, &ok)) {
        struct recorded_correction recorded = {
            .event = column_integer(row, "event"),
            .time = bounded(column_integer(row, "time"), MAX_CLOCK_TIME),
            .accepted = column_integer(row, "accepted") != 0,
        };
        struct clock_shift shift = { bounded(column_integer(row, "since"), MAX_CLOCK_TIME),
                                     bounded(column_integer(row, "amount"), MAX_CLOCK_TIME) };

        if (!last || last->event != recorded.event) {
            VEC_PUSH(*corrections, recorded);
            last = &corrections->at[corrections->n - 1];
        }
        VEC_PUSH(last->correction.shifts, shift);
    }
    return ok;
}

bool corrections_read_setbacks(struct database *db, struct clock_record *record)
{
    correction_list corrections = { 0 };
    bool ok = read_corrections(db, &corrections);

    VEC_EACH (recorded, corrections)
        clock_correction_remember(&recorded->correction, recorded->time, recorded->accepted,
                                  record);
    free_corrections(&corrections);
    return ok;
}

static bool define_function(struct database *db, const char *name, int64_t unit)
{
    struct function *function = xcalloc(1, sizeof *function);

    function->unit = unit;
    if (!read_corrections(db, &function->corrections)) {
        free_function(function);
        return false;
    }

    /* SQLite frees the function, even if this fails. */
    return sqlite3_create_function_v2(db->handle, name, 2, SQLITE_UTF8 | SQLITE_DETERMINISTIC,
                                      function, call_function, NULL, NULL,
                                      free_function) == SQLITE_OK;
}

bool corrections_define_functions(struct database *db)
{
    return define_function(db, "corrected", 1) && define_function(db, "corrected_day", DAY);
}
