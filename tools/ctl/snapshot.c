#include "ctl/snapshot.h"

enum { MAX_WARNINGS = 10 };

struct snapshot_object *snapshot_add(struct snapshot *snapshot, struct oid name, struct value value,
                                     unsigned line)
{
    name.arcs = arena_copy(&snapshot->arena, name.arcs, name.n, sizeof *name.arcs);
    value.octets = value.length ? arena_strndup(&snapshot->arena, value.octets, value.length) : "";
    VEC_PUSH(snapshot->objects,
             (struct snapshot_object){ .name = name, .value = value, .line = line });
    return &snapshot->objects.at[snapshot->objects.n - 1];
}

void snapshot_warn(struct snapshot *snapshot, unsigned line, const char *text)
{
    struct diag warning = { 0 };

    if (snapshot->warnings.n > MAX_WARNINGS)
        return;
    if (snapshot->warnings.n == MAX_WARNINGS)
        diag_fail(&warning, (struct place){ snapshot->file, 0 }, "further warnings are not shown");
    else
        diag_fail(&warning, (struct place){ snapshot->file, line }, "%s", text);
    VEC_PUSH(snapshot->warnings, arena_strdup(&snapshot->arena, warning.text));
}

static int compare_objects(const void *left, const void *right)
{
    const struct snapshot_object *a = left, *b = right;
    int order = oid_compare(a->name, b->name);

    return order ? order : (a->line > b->line) - (a->line < b->line);
}

static bool same_value(struct value a, struct value b)
{
    if (a.type != b.type)
        return false;
    if (a.type == VALUE_NUMBER)
        return a.number == b.number;
    return a.length == b.length && !memcmp(a.octets, b.octets, a.length);
}

void snapshot_sort(struct snapshot *snapshot)
{
    size_t kept = 0;

    VEC_SORT(snapshot->objects, compare_objects);
    VEC_EACH (object, snapshot->objects) {
        if (kept && !oid_compare(snapshot->objects.at[kept - 1].name, object->name)) {
            const struct snapshot_object *earlier = &snapshot->objects.at[--kept];

            if (!same_value(earlier->value, object->value))
                object->warning = arena_printf(&snapshot->arena,
                                               "this value replaces a different one on line %u; "
                                               "keep one walk of one device in a file",
                                               earlier->line);
            else if (!object->warning)
                object->warning = earlier->warning;
        }
        snapshot->objects.at[kept++] = *object;
    }
    snapshot->objects.n = kept;
}

size_t snapshot_seek(const struct snapshot *snapshot, struct oid name)
{
    size_t low = 0, high = snapshot->objects.n;

    while (low < high) {
        size_t middle = low + (high - low) / 2;

        if (oid_compare(snapshot->objects.at[middle].name, name) < 0)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static void walk_column(struct snapshot *snapshot, struct walk_table *table,
                        struct walk_table_column *column, struct diag *err)
{
    uint32_t arcs[OID_MAX_ARCS];
    struct oid start = oid_join(column->column->oid, column->index_prefix, arcs);
    bool single = column->exact || column->column->first_only || column->column->scalar;

    for (size_t i = snapshot_seek(snapshot, start); i < snapshot->objects.n; i++) {
        struct snapshot_object *object = &snapshot->objects.at[i];

        if (!oid_starts_with(object->name, start))
            break;
        /* A GetRequest returns only the object that it names, and a GetNextRequest never does. */
        if ((object->name.n == start.n) != column->exact)
            continue;
        if (object->error)
            diag_fail(err, (struct place){ snapshot->file, object->line }, "%s", object->error);
        if (object->warning)
            snapshot_warn(snapshot, object->line, object->warning);
        object->warning = NULL;
        walk_table_add_cell(table, column, oid_tail(object->name, column->column->oid.n),
                            &object->value);
        if (single)
            break;
    }
    column->coverage = COVERAGE_WHOLE;
}

void snapshot_walk(struct snapshot *snapshot, struct walk_table *table, struct diag *err)
{
    VEC_EACH (column, table->columns)
        if (column->coverage == COVERAGE_PARTIAL)
            walk_column(snapshot, table, column, err);
    walk_table_finish(table);
}

void snapshot_free(struct snapshot *snapshot)
{
    VEC_FREE(snapshot->objects);
    VEC_FREE(snapshot->warnings);
    arena_free(&snapshot->arena);
}
