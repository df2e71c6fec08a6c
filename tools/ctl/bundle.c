#include "ctl/bundle.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/units.h"
#include "store/audit/chain.h"
#include "store/export/export.h"
#include "store/audit/verify.h"

#define MANIFEST "SHA256SUMS"

static const char *path_in(struct arena *arena, const char *folder, const char *name)
{
    return arena_printf(arena, "%s/%s", folder, name);
}

static const char *name_of(struct arena *arena, enum topic topic, bool jsonl)
{
    return arena_printf(arena, "%s.%s", topic_names[topic], jsonl ? "jsonl" : "csv");
}

/* Empty if the file cannot be read. */
static struct digest digest_of(const char *path)
{
    FILE *file = fopen(path, "rbe");
    char block[65536];

    if (!file)
        return (struct digest){ "" };

    EVP_MD_CTX *hash = chain_begin();

    for (size_t n; (n = fread(block, 1, sizeof block, file));)
        EVP_DigestUpdate(hash, block, n);
    fclose(file);
    return chain_end(hash);
}

/* A nameless file, ready to be read; or NULL. */
static FILE *make_export(const char *database, enum topic topic, bool jsonl, struct diag *err)
{
    struct export export = {
        .database = database, .topic = topic, .jsonl = jsonl, .window = { 0, FOREVER / 2 }
    };
    FILE *file = tmpfile();
    long skip =
        file ? export_write(&export, file, err)
             : diag_fail(err, NOWHERE, "no temporary file can be made: %s; free some room in /tmp",
                         strerror(errno));

    if (skip >= 0 && fseek(file, skip, SEEK_SET) == 0)
        return file;
    if (file)
        fclose(file);
    return NULL;
}

/* Closes the file. */
static void copy_to(FILE *from, const char *path, struct diag *err)
{
    FILE *to = fopen(path, "wbe");
    char block[65536];

    for (size_t n; to && (n = fread(block, 1, sizeof block, from));)
        fwrite(block, 1, n, to);
    if (!to || ferror(to) | fclose(to))
        diag_fail(err, (struct place){ path, 0 }, "cannot be written: %s; free some disk space",
                  strerror(errno));
    fclose(from);
}

int bundle_complete(const char *folder, bool jsonl, struct diag *err)
{
    struct arena arena = { 0 };
    const char *database = path_in(&arena, folder, BUNDLE_DATABASE);
    struct buf sums = { 0 };

    buf_printf(&sums, "%s  " BUNDLE_DATABASE "\n", digest_of(database).hex);
    for (enum topic topic = 0; topic < TOPICS && !diag_failed(err); topic++) {
        const char *name = name_of(&arena, topic, jsonl), *path = path_in(&arena, folder, name);
        FILE *file = make_export(database, topic, jsonl, err);

        if (file)
            copy_to(file, path, err);
        buf_printf(&sums, "%s  %s\n", digest_of(path).hex, name);
    }
    if (!diag_failed(err))
        copy_to(fmemopen(sums.data, sums.length, "r"), path_in(&arena, folder, MANIFEST), err);
    buf_free(&sums);
    arena_free(&arena);
    return diag_status(err);
}

/* The number of the first line that differs, or 0. Closes the first. */
static long first_difference(FILE *expected, FILE *found)
{
    long line = 1;
    int c;

    while ((c = getc_unlocked(expected)) == getc_unlocked(found) && c != EOF)
        line += c == '\n';

    bool same = c == EOF && feof(found);

    fclose(expected);
    return same ? 0 : line;
}

static void check_export(json_t *report, const char *folder, enum topic topic, struct arena *arena,
                         struct diag *err)
{
    bool any = false;

    for (int jsonl = 0; jsonl < 2; jsonl++) {
        const char *name = name_of(arena, topic, jsonl);
        FILE *found = fopen(path_in(arena, folder, name), "rbe");
        FILE *expected =
            found ? make_export(path_in(arena, folder, BUNDLE_DATABASE), topic, jsonl, err) : NULL;
        long line = expected ? first_difference(expected, found) : 0;

        if (line)
            verify_note(report, "%s was altered: line %ld is not what the database gives", name,
                        line);
        if (found)
            fclose(found);
        any |= found != NULL;
    }
    if (!any)
        verify_note(report, "%s is missing", name_of(arena, topic, false));
}

static void check_manifest(json_t *report, const char *folder, struct arena *arena)
{
    FILE *file = fopen(path_in(arena, folder, MANIFEST), "re");
    char sum[65], name[65];
    int listed = 0;

    for (; file && fscanf(file, "%64s %64s", sum, name) == 2; listed++)
        if (strchr(name, '/') || strcmp(sum, digest_of(path_in(arena, folder, name)).hex) != 0)
            verify_note(report, "%s is not the file that " MANIFEST " lists", name);
    if (listed < 1 + TOPICS)
        verify_note(report, MANIFEST " is missing, or lacks some files");
    if (file)
        fclose(file);
}

json_t *bundle_verify(const char *folder, const char *head, struct diag *err)
{
    struct arena arena = { 0 };
    struct diag damage = { 0 };
    json_t *report = verify_database(path_in(&arena, folder, BUNDLE_DATABASE), head, NULL, err);

    for (enum topic topic = 0; report && topic < TOPICS && !diag_failed(&damage); topic++)
        check_export(report, folder, topic, &arena, &damage);
    if (diag_failed(&damage))
        verify_note(report, "%s", damage.text);
    if (report)
        check_manifest(report, folder, &arena);
    arena_free(&arena);
    return report;
}
