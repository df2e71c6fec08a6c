#include "config/files.h"

#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "text/textfile.h"
#include "text/utf8.h"
#include "text/words.h"

enum { LONGEST_SECRET = 4096 };

static const char *beside(const char *file, const char *path, struct arena *arena)
{
    const char *slash = file ? strrchr(file, '/') : NULL;

    return *path == '/' || !slash ? path
                                  : arena_printf(arena, "%.*s/%s", (int)(slash - file), file, path);
}

const char *files_path(const struct yaml *node, struct arena *arena, struct diag *err)
{
    const char *path = yaml_text(node, NULL, err);

    if (path && !*path)
        diag_fail(err, node->place, "%s is empty; name a file", node->key);
    return path && *path ? beside(node->place.file, path, arena) : NULL;
}

static int is_yaml(const struct dirent *entry)
{
    const char *dot = strrchr(entry->d_name, '.');

    return entry->d_name[0] != '.' && dot &&
           words_find_loosely(WORDS(".yaml", ".yml", ".json"), dot) >= 0;
}

void files_list_yaml(const char *path, struct place named_at, text_list *out, struct arena *arena,
                     struct diag *err)
{
    struct dirent **entries;
    int n = scandir(path, &entries, is_yaml, alphasort);

    if (n < 0) {
        if (errno == ENOTDIR)
            VEC_PUSH(*out, path);
        else
            diag_fail(err, named_at, "%s cannot be read: %s; check the path and who may read it",
                      path, strerror(errno));
        return;
    }
    for (int i = 0; i < n; i++) {
        VEC_PUSH(*out, arena_printf(arena, "%s%s%s", path, path[strlen(path) - 1] == '/' ? "" : "/",
                                    entries[i]->d_name));
        free(entries[i]);
    }
    free((void *)entries);
}

/* Looks beside the program first, so that one in a build tree, or installed under another prefix
 * than it was built for, finds its own data. */
const char *files_shipped(const char *folder, struct arena *arena)
{
    static const char *const near_program[] = { "data", "../share/lifetimed" };
    char program[PATH_MAX] = "";

    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0) {
        for (size_t i = 0; i < COUNT(near_program); i++) {
            const char *path =
                arena_printf(arena, "%s/%s", beside(program, near_program[i], arena), folder);

            if (access(path, R_OK) == 0)
                return path;
        }
    }
    return arena_printf(arena, "%s/%s", PKGDATADIR, folder);
}

const char *files_secret(const struct yaml *map, const char *key, struct arena *arena,
                         struct diag *err)
{
    const struct yaml *direct = yaml_get(map, key),
                      *file = yaml_get(map, arena_printf(arena, "%s_file", key));
    const char *path = files_path(file, arena, err), *secret = NULL;
    struct diag cause = { 0 };
    struct buf text = { 0 };

    if (!path)
        return yaml_text(direct, NULL, err);
    if (direct) {
        diag_fail(err, file->place, "both %s and %s_file are set; keep one", key, key);
    } else if (textfile_load(path, LONGEST_SECRET, &text, &cause) < 0) {
        diag_fail(err, file->place, "%s", cause.text);
    } else {
        size_t length = text.length;

        secret = buf_text(&text);
        utf8_trim(&secret, &length);
        secret = arena_strndup(arena, secret, length);
        if (!length || strchr(secret, '\n'))
            diag_fail(err, file->place, "%s must hold the %s alone, on one line; correct it", path,
                      key);
    }
    buf_free(&text);
    return secret;
}

const char *files_text(const struct yaml *node, struct arena *arena, struct diag *err)
{
    const char *path = files_path(node, arena, err);
    struct diag cause = { 0 };
    struct buf text = { 0 };

    if (path && textfile_load(path, 1 << 20, &text, &cause) < 0)
        diag_fail(err, node->place, "%s", cause.text);

    const char *copy = arena_strdup(arena, buf_text(&text));

    buf_free(&text);
    return copy;
}

/* The file that holds this node's secret, or NULL if it is none. */
static const char *holder_of(const struct yaml *node, struct arena *arena)
{
    struct diag ignored = { 0 };

    if (words_find(WORDS("token_file", "secret_file", "url_file", "key_file", "community_file",
                         "auth_password_file", "priv_password_file"),
                   node->key) >= 0)
        return files_path(node, arena, &ignored);
    if (words_find(WORDS("token", "secret", "auth_password", "priv_password"), node->key) >= 0 ||
        (!strcmp(node->key, "community") && strcmp(node->text, "public") != 0) ||
        (!strcmp(node->key, "url") &&
         (strpbrk(node->text, "@?") || strstr(node->text, "password"))))
        return node->place.file;
    return NULL;
}

void files_warn_of_secrets(const struct yaml *node, text_list *warnings, struct arena *arena)
{
    const char *path = node && node->text && node->key ? holder_of(node, arena) : NULL;
    struct stat status;

    for (const struct yaml *child = node ? node->first : NULL; child; child = child->next)
        if (!words_equal(child->key, "labels"))
            files_warn_of_secrets(child, warnings, arena);
    if (!path || stat(path, &status) < 0 || !(status.st_mode & S_IROTH))
        return;

    const char *text =
        arena_printf(arena, "%s holds a secret, and anyone may read it; run chmod o-r on it", path);

    VEC_EACH (warning, *warnings)
        if (!strcmp(*warning, text))
            return;
    VEC_PUSH(*warnings, text);
}
