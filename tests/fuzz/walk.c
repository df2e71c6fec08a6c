/* The input is a walk file of either format. What loads must survive being saved and loaded again.
 */
#include <assert.h>

#include "ctl/snmprec.h"
#include "ctl/walk_file.h"
#include "targets.h"

/* Returns false if the input is refused. Otherwise appends its objects as an .snmprec file. */
static bool load_and_save(struct input input, struct buf *saved)
{
    struct snapshot snapshot = { 0 };
    struct diag err = { 0 };
    char path[32];
    FILE *file = open_memory_file(input, path);
    bool loaded = walk_file_load(path, &snapshot, &err) == 0;

    assert(loaded != diag_failed(&err));
    if (loaded)
        snmprec_write(&snapshot, saved);
    snapshot_free(&snapshot);
    fclose(file);
    return loaded;
}

void fuzz_walk(struct input input)
{
    struct buf first = { 0 }, second = { 0 };

    if (load_and_save(input, &first)) {
        assert(load_and_save((struct input){ first.data, first.length }, &second));
        assert(!strcmp(first.data, second.data));
    }
    buf_free(&first);
    buf_free(&second);
}
