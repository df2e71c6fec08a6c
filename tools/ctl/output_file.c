#include "ctl/output_file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "store/sidecars.h"

/* The temporary file, for the signal handler. */
static const char *volatile unfinished;

static void on_interrupt(int signal_number)
{
    if (unfinished)
        unlink(unfinished);
    signal(signal_number, SIG_DFL);
    raise(signal_number);
}

static void delete_on_interrupt(const char *path)
{
    static const int signals[] = { SIGHUP, SIGINT, SIGTERM };

    unfinished = path;
    for (size_t i = 0; i < COUNT(signals); i++)
        if (signal(signals[i], on_interrupt) == SIG_IGN)
            signal(signals[i], SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
}

static int fail(const struct output_file *file, struct diag *err)
{
    return diag_fail(err, (struct place){ file->name, 0 }, "cannot be written: %s; %s",
                     strerror(errno),
                     errno == ENOSPC ? "free disk space there" : "choose another place");
}

/* If the owner cannot be kept, the old group's permissions must not go to another group. */
static void set_permissions(int fd, const struct stat *old, mode_t mode, mode_t max_mode)
{
    mode_t mask = umask(0);

    umask(mask);
    if (!old)
        fchmod(fd, mode & ~mask);
    else if (fchown(fd, old->st_uid, old->st_gid) == 0 || fchown(fd, (uid_t)-1, old->st_gid) == 0)
        fchmod(fd, old->st_mode & max_mode);
    else
        fchmod(fd, old->st_mode & max_mode & ~(mode_t)S_IRWXG);
}

/* /dev/stdout leads to a regular file if the output is redirected. */
static bool is_standard_output(const struct stat *file)
{
    struct stat output;

    return fstat(STDOUT_FILENO, &output) == 0 && is_same_file(file, &output);
}

int output_file_open(struct output_file *file, const char *name, mode_t mode, mode_t max_mode,
                     struct diag *err)
{
    struct stat old;
    bool exists = stat(name, &old) == 0;

    *file = (struct output_file){ .name = name, .path = without_links(name) };
    if (exists && (!S_ISREG(old.st_mode) || is_standard_output(&old))) {
        file->stream = fopen(name, "wbe");
        return file->stream ? 0 : fail(file, err);
    }
    file->temporary = xasprintf("%s.part-XXXXXX", file->path);

    int fd = mkostemp(file->temporary, O_CLOEXEC);

    if (fd < 0) {
        fail(file, err);
        xstrset(&file->temporary, NULL);
        return -1;
    }
    delete_on_interrupt(file->temporary);
    set_permissions(fd, exists ? &old : NULL, mode, max_mode);
    file->stream = fdopen(fd, "wb");
    return file->stream ? 0 : fail(file, err);
}

int output_file_sync(struct output_file *file, struct diag *err)
{
    if (fflush(file->stream) != 0 || ferror(file->stream) ||
        (file->temporary && fsync(fileno(file->stream)) < 0))
        return fail(file, err);
    return 0;
}

int output_file_commit(struct output_file *file, struct diag *err)
{
    if (!file->temporary)
        return 0;
    if (rename(file->temporary, file->path) < 0)
        return fail(file, err);
    sync_directory_of(file->path);
    unfinished = NULL;
    xstrset(&file->temporary, NULL);
    return 0;
}

void output_file_close(struct output_file *file)
{
    if (file->stream)
        fclose(file->stream);
    if (file->temporary)
        unlink(file->temporary);
    unfinished = NULL;
    free(file->temporary);
    free(file->path);
}
