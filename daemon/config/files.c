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

enum { MAX_SECRET_BYTES = 4096, MAX_TEXT_BYTES = 1 << 20 };

/* Resolves a path against the directory of `file`, which may be NULL. */
static const char *relative_to(const char *file, const char *path, struct arena *arena)
{
    const char *slash = file ? strrchr(file, '/') : NULL;

    if (*path == '/' || !slash)
        return path;
    return arena_printf(arena, "%.*s/%s", (int)(slash - file), file, path);
}

const char *files_path(const struct yaml *node, struct arena *arena, struct diag *err)
{
    const char *path = yaml_text(node, NULL, err);

    if (!path)
        return NULL;
    if (!*path) {
        diag_fail(err, node->place, "%s is empty; name a file", node->key);
        return NULL;
    }
    return relative_to(node->place.file, path, arena);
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

    const char *slash = path[strlen(path) - 1] == '/' ? "" : "/";

    for (int i = 0; i < n; i++) {
        VEC_PUSH(*out, arena_printf(arena, "%s%s%s", path, slash, entries[i]->d_name));
        free(entries[i]);
    }
    free((void *)entries);
}

/* Looks near the executable first. This lets a program find its own data when it runs in a build
 * tree, or is installed under a different prefix than it was built for. */
const char *files_shipped(const char *name, struct arena *arena)
{
    static const char *const near_program[] = { "data", "../share/lifetimed" };
    char program[PATH_MAX] = "";

    if (readlink("/proc/self/exe", program, sizeof program - 1) > 0) {
        for (size_t i = 0; i < COUNT(near_program); i++) {
            const char *path =
                arena_printf(arena, "%s/%s", relative_to(program, near_program[i], arena), name);

            if (access(path, R_OK) == 0)
                return path;
        }
    }
    return arena_printf(arena, "%s/%s", PKGDATADIR, name);
}

/* A secret written under KEY_file by mistake is taken for a path. So an error quotes only a path
 * that exists, or whose directory exists. */
static bool is_surely_path(const char *as_written, const char *path, struct arena *arena)
{
    const char *slash = strrchr(as_written, '/');

    return access(path, F_OK) == 0 ||
           (slash && slash != as_written && access(relative_to(path, ".", arena), F_OK) == 0);
}

static void load_secret_file(const struct yaml *node, const char *path, size_t max_bytes,
                             struct buf *text, struct arena *arena, struct diag *err)
{
    struct diag cause = { 0 };

    if (textfile_load(path, max_bytes, text, &cause) == 0)
        return;
    if (is_surely_path(node->text, path, arena))
        diag_fail(err, node->place, "%s", cause.text);
    else
        diag_fail(err, node->place,
                  "the file that %s names cannot be read; check the path and who may read it. This "
                  "key takes the name of a file, and not the secret itself",
                  node->key);
}

const char *files_secret(const struct yaml *map, const char *key, struct arena *arena,
                         struct diag *err)
{
    const char *file_key = arena_printf(arena, "%s_file", key);
    const struct yaml *direct = yaml_get(map, key);
    const struct yaml *file = yaml_get(map, file_key);
    const char *path = files_path(file, arena, err);
    struct buf text = { 0 };

    if (!direct)
        yaml_check_verbatim(map, file_key, err);
    if (!path) {
        yaml_check_verbatim(map, key, err);
        return yaml_text(direct, NULL, err);
    }
    if (direct)
        diag_fail(err, file->place, "both %s and %s_file are set; keep one", key, key);
    load_secret_file(file, path, MAX_SECRET_BYTES, &text, arena, err);

    const char *secret = buf_text(&text);
    size_t length = text.length;

    utf8_trim(&secret, &length);
    secret = arena_strndup(arena, secret, length);
    if (!length || strchr(secret, '\n'))
        diag_fail(err, file->place, "%s must hold the %s alone, on one line; correct it", path,
                  key);
    buf_free(&text);
    return secret;
}

const char *files_text(const struct yaml *node, struct arena *arena, struct diag *err)
{
    const char *path = files_path(node, arena, err);
    struct buf text = { 0 };

    if (path)
        load_secret_file(node, path, MAX_TEXT_BYTES, &text, arena, err);

    const char *copy = arena_strdup(arena, buf_text(&text));

    buf_free(&text);
    return copy;
}

static bool is_inline_secret(const char *key, const char *value)
{
    if (!strcmp(key, "community"))
        return strcmp(value, "public") != 0;
    if (!strcmp(key, "url"))
        return strpbrk(value, "@?") || strstr(value, "password");
    return words_find(WORDS("token", "secret", "auth_password", "priv_password"), key) >= 0;
}

/* Returns the file that holds the node's secret, or NULL if the node is not a secret. */
static const char *file_holding_secret(const struct yaml *node, struct arena *arena)
{
    struct diag ignored = { 0 };

    if (words_find(WORDS("token_file", "secret_file", "url_file", "key_file", "community_file",
                         "auth_password_file", "priv_password_file"),
                   node->key) >= 0)
        return files_path(node, arena, &ignored);
    if (is_inline_secret(node->key, node->text))
        return node->place.file;
    return NULL;
}

void files_warn_of_secrets(const struct yaml *node, text_list *warnings, struct arena *arena)
{
    if (!node)
        return;

    const char *path = node->text && node->key ? file_holding_secret(node, arena) : NULL;

    /* A label is never a secret, even if it is called "token". */
    for (const struct yaml *child = node->first; child; child = child->next)
        if (!words_equal(child->key, "labels"))
            files_warn_of_secrets(child, warnings, arena);
    if (path)
        files_warn_if_public(path, warnings, arena);
}

void files_warn_if_public(const char *path, text_list *warnings, struct arena *arena)
{
    struct stat status;

    if (stat(path, &status) < 0 || !(status.st_mode & S_IROTH))
        return;

    const char *text =
        arena_printf(arena, "%s holds a secret, and anyone may read it; run chmod o-r on it", path);

    VEC_EACH (warning, *warnings)
        if (!strcmp(*warning, text))
            return;
    VEC_PUSH(*warnings, text);
}
