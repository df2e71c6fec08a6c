#include "sim/history.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/units.h"
#include "text/timestamp.h"

static void write_position(FILE *file, const struct position *position, int64_t now)
{
    const struct machine *machine = position->machine;
    double cycles_a_day = machine->sleep_share > 0 ? 24 / machine->period : 0;

    for (int day = -(int)(machine->age / 24); day < 0; day++) {
        double current = equipment_current(machine, 24.0 * day);

        fprintf(file, "%s,%s,%s,%s,simulated,86400,%.0f,%.0f,",
                timestamp_format(now + day * DAY).text, position->id, kind_names[position->kind],
                timestamp_date(now - (int64_t)(machine->age * HOUR)).text,
                86400 * machine->sleep_share,
                floor((day + 1) * cycles_a_day) - floor(day * cycles_a_day));
        if (current > 0)
            fprintf(file, "%.0f", current);
        fputc('\n', file);
    }
}

int history_write(const struct world *world, const char *path, int64_t now, struct diag *err)
{
    FILE *file = fopen(path, "we");

    if (file) {
        fputs("time,device,kind,installed,label_data,duration,sleep_time,cycles,current\n", file);
        VEC_EACH (position, world->positions)
            write_position(file, position, now);
    }
    if (!file || fclose(file) != 0)
        return diag_fail(err, (struct place){ path, 0 },
                         "cannot be written: %s; choose another place", strerror(errno));
    return 0;
}
