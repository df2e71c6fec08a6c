#include "ctl/recording.h"

#include <errno.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl/snmprec.h"

/* A longer index may be an address or a name. */
enum { MAX_SIGHTED_INDEX_ARCS = 3 };

static bool is_never_recorded(struct oid name)
{
    return oid_starts_with(name, OID(1, 3, 6, 1, 2, 1, 1, 4)) || /* sysContact */
           oid_starts_with(name, OID(1, 3, 6, 1, 2, 1, 1, 5)) || /* sysName */
           oid_starts_with(name, OID(1, 3, 6, 1, 2, 1, 1, 6)) || /* sysLocation */
           oid_starts_with(name, OID(1, 3, 6, 1, 6, 3));         /* SNMP's users and communities */
}

/* Detection asks only whether a column has a row. No profile says what that row holds, so neither
 * its value nor a long index can be anonymised, and both are left out. */
static void add_sighting(struct recording *recording, struct oid column, struct oid index)
{
    uint32_t arcs[OID_MAX_ARCS];
    struct oid name = oid_join(column, index.n > MAX_SIGHTED_INDEX_ARCS ? OID(0) : index, arcs);

    snapshot_add(&recording->sightings, name, (struct value){ VALUE_OCTETS, NAN, "", 0 }, 0);
    VEC_PUSH(recording->sighted_column_lengths, column.n);
}

void recording_add_table(struct recording *recording, const struct walk_table *table)
{
    VEC_EACH (walked, table->columns) {
        const struct column *column = walked->column;
        bool in_system_group = oid_starts_with(column->oid, OID(1, 3, 6, 1, 2, 1, 1));

        VEC_EACH (cell, walked->cells) {
            uint32_t arcs[OID_MAX_ARCS];
            struct oid index = walk_table_full_index(table, cell);
            struct oid name = oid_join(column->oid, index, arcs);

            if (is_never_recorded(name))
                continue;
            if (column->first_only && !in_system_group)
                add_sighting(recording, column->oid, index);
            else
                snapshot_add(&recording->snapshot, name, walk_table_value(table, cell), 0);
        }
    }
}

static bool has_object_below(const struct snapshot *snapshot, struct oid column)
{
    size_t at = snapshot_seek(snapshot, column);

    return at < snapshot->objects.n && oid_starts_with(snapshot->objects.at[at].name, column);
}

void recording_finish(struct recording *recording)
{
    struct snapshot *snapshot = &recording->snapshot;

    snapshot_sort(snapshot);
    anonymiser_run(&recording->anonymiser, snapshot);
    for (size_t i = 0; i < recording->sightings.objects.n; i++) {
        const struct snapshot_object *sighting = &recording->sightings.objects.at[i];
        struct oid column = oid_head(sighting->name, recording->sighted_column_lengths.at[i]);

        if (!has_object_below(snapshot, column)) {
            snapshot_add(snapshot, sighting->name, sighting->value, 0);
            snapshot_sort(snapshot);
        }
    }
}

int recording_check_path(const char *path, const char *input, struct diag *err)
{
    struct place place = { path, 0 };
    struct stat target, source;

    if (lstat(path, &target) != 0)
        return 0;
    if (!S_ISREG(target.st_mode))
        return diag_fail(err, place, "is not a regular file; give --record the name of a new file");
    if (input && stat(input, &source) == 0 && source.st_dev == target.st_dev &&
        source.st_ino == target.st_ino)
        return diag_fail(err, place,
                         "is the walk that is being read, and a recording keeps only a part of it; "
                         "give --record another name");
    return 0;
}

/* Fills a new file, gives it the usual permissions, and closes it. Returns 0, or an errno value. */
static int fill_file(int fd, const struct buf *text)
{
    mode_t mask = umask(0);
    int error = 0;

    umask(mask);
    for (size_t done = 0; done < text->length && !error;) {
        ssize_t written = write(fd, text->data + done, text->length - done);

        if (written < 0)
            error = errno;
        else
            done += (size_t)written;
    }
    if (!error && (fchmod(fd, 0666 & ~mask) != 0 || fsync(fd) != 0))
        error = errno;
    if (close(fd) != 0 && !error)
        error = errno;
    return error;
}

int recording_save(const struct recording *recording, const char *path, struct diag *err)
{
    struct buf text = { 0 };
    char *temporary = xasprintf("%s.XXXXXX", path);

    buf_puts(&text, "# Recorded by lifetimectl " PACKAGE_VERSION
                    ". Serials and descriptions have been replaced.\n"
                    "# An object that only detection asked for has an empty value.\n");
    snmprec_write(&recording->snapshot, &text);

    int fd = mkstemp(temporary);
    int error = fd < 0 ? errno : fill_file(fd, &text);

    if (!error && rename(temporary, path) != 0)
        error = errno;
    if (error && fd >= 0)
        unlink(temporary);
    free(temporary);
    buf_free(&text);
    if (error)
        return diag_fail(err, (struct place){ path, 0 },
                         "cannot be written: %s; check the directory, its permissions and its free "
                         "space",
                         strerror(error));
    return 0;
}

void recording_free(struct recording *recording)
{
    snapshot_free(&recording->snapshot);
    snapshot_free(&recording->sightings);
    VEC_FREE(recording->sighted_column_lengths);
    anonymiser_free(&recording->anonymiser);
}
