#include "sim/history.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "text/cells.h"
#include "text/timestamp.h"

#define HEADER                                                                                     \
    "time,device,state,duration,sleep_time,cycles,current,serial,kind,model,installed,label_link," \
    "label_data\n"

enum { DAYS_PER_ROW = 7 };

struct writer {
    FILE *file;
    const struct position *position;
    const char *id;          /* The `device` cell, with its delimiter. */
    const char *description; /* The cells from `kind` on. They are empty after the first row. */
};

/* `cells` holds the columns from `state` to `current`. */
static void write_row(struct writer *w, int64_t time, const char *cells)
{
    fprintf(w->file, "%s,%s%s,%s,%s\n", timestamp_format(time).text, w->id, cells,
            w->position->serial ? w->position->serial : "", w->description);
    w->description = ",,,,";
}

static void write_trace(struct writer *w, const struct trace *trace, int64_t now)
{
    int64_t start = now - trace->length * SECOND;
    bool asleep = trace->starts_asleep;

    for (size_t i = 0; i <= trace->changes.n; i++) {
        int64_t offset = i ? trace->changes.at[i - 1] * SECOND : 0;

        write_row(w, start + offset, asleep ? "sleep,,,," : "on,,,,");
        asleep = !asleep;
    }
    write_row(w, now, "unknown,,,,");
}

/* Writes a row for each whole week of the unit's service. A unit without a trace also gets its
 * sleep counters in these rows. Day 0 is the start of the simulation, so days are negative. */
static void write_weeks(struct writer *w, int64_t now)
{
    const struct sim_unit *unit = w->position->unit;
    double cycles_per_day = unit->sleep_share > 0 ? 24 / unit->period : 0;
    int last = (int)floor(w->position->until / 24);
    int days_in_service = last + (int)(unit->age / 24);
    int first = last - days_in_service / DAYS_PER_ROW * DAYS_PER_ROW;

    for (int day = first; day < last; day += DAYS_PER_ROW) {
        double current = equipment_current(unit, 24.0 * day);
        double seconds = 86400.0 * DAYS_PER_ROW;
        double cycles = floor((day + DAYS_PER_ROW) * cycles_per_day) - floor(day * cycles_per_day);
        struct buf cells = { 0 };

        buf_puts(&cells, ",");
        if (unit->trace) {
            buf_puts(&cells, ",,,");
        } else {
            cells_number(&cells, seconds);
            cells_number(&cells, round(seconds * unit->sleep_share));
            cells_number(&cells, cycles);
        }
        if (current > 0)
            buf_printf(&cells, "%.0f", current);
        if (current > 0 || !unit->trace)
            write_row(w, now + day * DAY, cells.data);
        buf_free(&cells);
    }
}

static void write_position(FILE *file, const struct world *world, const struct position *position,
                           int64_t now)
{
    const struct sim_unit *unit = position->unit;
    struct buf id = { 0 };
    struct buf description = { 0 };

    cells_text(&id, position->id);
    cells_text(&description, kind_names[position->kind]);
    cells_text(&description, position->model);
    cells_text(&description, timestamp_date(now - (int64_t)(unit->age * HOUR)).text);
    cells_text(&description, world->sites.at[position->site].link);
    buf_puts(&description, "simulated");

    struct writer w = {
        .file = file, .position = position, .id = id.data, .description = description.data
    };

    write_weeks(&w, now);
    if (unit->trace)
        write_trace(&w, unit->trace, now);
    buf_free(&id);
    buf_free(&description);
}

int history_write(const struct world *world, const char *path, int64_t now, struct diag *err)
{
    FILE *file = fopen(path, "we");

    if (file) {
        fputs(HEADER, file);
        VEC_EACH (position, world->positions)
            write_position(file, world, position, now);
    }
    if (!file || fclose(file) != 0)
        return diag_fail(err, (struct place){ path, 0 },
                         "cannot be written: %s; choose another place", strerror(errno));
    return 0;
}
