/* output_file.h: writes a file under a temporary name, so that an earlier file of the same name is
 * replaced only by a complete one. */
#ifndef OUTPUT_FILE_H
#define OUTPUT_FILE_H
#include <stdio.h>
#include <sys/types.h>

#include "text/diag.h"

struct output_file {
    FILE *stream;
    const char *name; /* As the user gave it. */
    char *path;       /* The same without symbolic links. */
    char *temporary;  /* NULL for a device or a pipe, which is written directly. */
};

/* A new file gets `mode`, less the umask. A file that replaces another gets that file's owner and
 * group, and those of its permissions that are in `max_mode`. Only one file may be open at a time.
 * These functions return 0 or -1, and the caller calls output_file_close either way. */
int output_file_open(struct output_file *file, const char *name, mode_t mode, mode_t max_mode,
                     struct diag *err);

/* Ends the writing, and waits for the disk. The temporary file can then be checked. */
int output_file_sync(struct output_file *file, struct diag *err);

/* Gives the file its name. */
int output_file_commit(struct output_file *file, struct diag *err);

/* Deletes the temporary file, unless it was committed. */
void output_file_close(struct output_file *file);

#endif
