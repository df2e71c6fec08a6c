#include "config/profiles.h"

#include <string.h>
#include <unistd.h>

#include "text/words.h"

/* Returns the length of the list if no profile has the name. */
static size_t position_of(struct profile_list list, const char *name)
{
    size_t at = 0;

    while (at < list.n && strcmp(list.at[at]->name, name) != 0)
        at++;
    return at;
}

static const char *add_profile(struct config *config, const char *path, bool shipped,
                               struct diag *err)
{
    struct profile *profile =
        profile_parse(yaml_load(path, &config->arena, err), &config->arena, err);
    struct profile_list *list = &config->profiles;

    if (!profile)
        return NULL;

    size_t at = position_of(*list, profile->name);

    if (at == list->n) {
        list->n++;
        list->at = xrealloc((void *)list->at, list->n, sizeof(const struct profile *));
    }
    profile->shipped = shipped;
    list->at[at] = profile;
    VEC_EACH (warning, profile->warnings)
        VEC_PUSH(config->warnings, *warning);
    return profile->name;
}

/* The order of the profiles decides which of two devices with one index gets the plain id. */
static int compare_file_names(const void *a, const void *b)
{
    return strcmp(strrchr(*(const char *const *)a, '/'), strrchr(*(const char *const *)b, '/'));
}

/* The source tree has a directory for each family of equipment. An installation has none. */
static void list_shipped(text_list *paths, struct arena *arena, struct diag *err)
{
    const char *shipped = files_shipped("profiles", arena);

    files_list_yaml(shipped, NOWHERE, paths, arena, err);
    for (const char *const *family = WORDS("access", "amplifiers", "radio", "transceivers");
         *family; family++) {
        const char *path = arena_printf(arena, "%s/%s", shipped, *family);

        if (access(path, F_OK) == 0)
            files_list_yaml(path, NOWHERE, paths, arena, err);
    }
    if (paths->n > 0)
        qsort((void *)paths->at, paths->n, sizeof *paths->at, compare_file_names);
}

static void warn_of_unknown_names(struct config *config, const struct profile *profile)
{
    VEC_EACH (name, profile->detect.yields_to)
        if (position_of(config->profiles, *name) == config->profiles.n)
            VEC_PUSH(config->warnings,
                     arena_printf(&config->arena,
                                  "%s: yields_to has no effect, because no profile is named "
                                  "\"%.80s\"; correct or remove it",
                                  profile->place.file, *name));
}

const char *config_add_profile(struct config *config, const char *path, struct diag *err)
{
    const char *name = add_profile(config, path, false, err);

    if (name)
        warn_of_unknown_names(config, config->profiles.at[position_of(config->profiles, name)]);
    return name;
}

void profiles_load(struct config *config, const struct yaml *configured, struct diag *err)
{
    text_list paths = { 0 };

    list_shipped(&paths, &config->arena, err);

    size_t n_shipped = paths.n;

    YAML_EACH (item, configured) {
        const char *path = files_path(item, &config->arena, err);

        if (path)
            files_list_yaml(path, item->place, &paths, &config->arena, err);
    }
    for (size_t i = 0; i < paths.n; i++)
        add_profile(config, paths.at[i], i < n_shipped, err);
    VEC_EACH (profile, config->profiles)
        warn_of_unknown_names(config, *profile);
    VEC_FREE(paths);
}
