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

enum { DAYS_A_ROW = 7 };

struct writer {
    FILE *file;
    const struct position *position;
    const char *id;          /* as a cell */
    const char *description; /* the cells from `kind` on, until a row has had them */
};

/* `cells` are those from `state` to `current`. */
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

    for (size_t i = 0; i <= trace->flips.n; i++, asleep = !asleep)
        write_row(w, start + (i ? trace->flips.at[i - 1] * SECOND : 0),
                  asleep ? "sleep,,,," : "on,,,,");
    write_row(w, now, "unknown,,,,");
}

/* Where it has no trace, its sleep goes with the readings, as counters. */
static void write_weeks(struct writer *w, int64_t now)
{
    const struct machine *m = w->position->machine;
    double cycles_a_day = m->sleep_share > 0 ? 24 / m->period : 0;
    int last = (int)floor(w->position->until / 24);

    for (int day = last - (last + (int)(m->age / 24)) / DAYS_A_ROW * DAYS_A_ROW; day < last;
         day += DAYS_A_ROW) {
        double current = equipment_current(m, 24.0 * day), seconds = 86400.0 * DAYS_A_ROW;
        struct buf cells = { 0 };

        buf_puts(&cells, ",");
        cells_number(&cells, m->trace ? NAN : seconds);
        cells_number(&cells, m->trace ? NAN : round(seconds * m->sleep_share));
        cells_number(&cells, m->trace ? NAN
                                      : floor((day + DAYS_A_ROW) * cycles_a_day) -
                                            floor(day * cycles_a_day));
        if (current > 0)
            buf_printf(&cells, "%.0f", current);
        if (current > 0 || !m->trace)
            write_row(w, now + day * DAY, cells.data);
        buf_free(&cells);
    }
}

static void write_position(FILE *file, const struct world *world, const struct position *position,
                           int64_t now)
{
    const struct machine *machine = position->machine;
    struct buf id = { 0 }, description = { 0 };

    cells_text(&id, position->id);
    cells_text(&description, kind_names[position->kind]);
    cells_text(&description, position->model);
    cells_text(&description, timestamp_date(now - (int64_t)(machine->age * HOUR)).text);
    cells_text(&description, world->sites.at[position->site].link);
    buf_puts(&description, "simulated");

    struct writer w = { file, position, id.data, description.data };

    write_weeks(&w, now);
    if (machine->trace)
        write_trace(&w, machine->trace, now);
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
