/* The verbs for audits and backups: export, backup and verify. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl/bundle.h"
#include "ctl/client.h"
#include "ctl/output_file.h"
#include "ctl/overwrite.h"
#include "print.h"
#include "store/audit/verify.h"
#include "text/words.h"

/* A database holds the whole inventory, so others may not read its copy. */
enum { EXPORT_MODE = 0666, BACKUP_MODE = 0600, MAX_BACKUP_MODE = 0660, BUNDLE_MODE = 0750 };

static bool download(struct command *command, const char *route, struct output_file *file)
{
    return client_download(command, route, file->stream) &&
           output_file_sync(file, &command->err) == 0;
}

static bool download_to_file(struct command *command, const char *route, const char *path,
                             mode_t mode)
{
    struct output_file file;
    bool ok = output_file_open(&file, path, mode, mode, &command->err) == 0 &&
              download(command, route, &file) && output_file_commit(&file, &command->err) == 0;

    output_file_close(&file);
    return ok;
}

/* Only a check that left nothing out may say "Intact". */
static void print_agreement(struct print_table *table, const json_t *report)
{
    const char *verdict = json_is_true(member(report, "complete")) ? "Intact" : "Partly checked";

    print_pair(table, verdict, "%.0f events, %.0f seals and %.0f ledgers agree",
               member_number(report, "events"), member_number(report, "seals"),
               member_number(report, "ledgers"));
    if (member_number(report, "tables") > 0)
        print_pair(table, "Tables", "all %.0f match their checksums, %s",
                   member_number(report, "tables"),
                   json_is_true(member(report, "tables_sealed"))
                       ? "which the head seals"
                       : "which only a stopped daemon's head seals");
}

static void print_report(const json_t *report)
{
    struct print_table table = { 0 };
    json_t *finding;
    size_t i;

    json_array_foreach (member(report, "findings"), i, finding) {
        print_pair(&table, i ? "" : "NOT INTACT", "%s", json_string_value(finding));
        print_tint(&table, TINT_ERROR);
    }
    if (json_is_true(member(report, "more_findings")))
        print_pair(&table, "", "and more, which are not listed");
    if (json_is_true(member(report, "ok")))
        print_agreement(&table, report);
    json_array_foreach (member(report, "not_checked"), i, finding)
        print_pair(&table, i ? "" : "Not checked", "%s", json_string_value(finding));
    if (member_number(report, "unsealed_rows") > 0)
        print_pair(&table, "Not yet sealed", "%.0f rows, from today",
                   member_number(report, "unsealed_rows"));
    print_pair(&table, "Head", "%s", member_text(report, "head"));
    print_table(&table);
}

/* Prints the report of a verification. The exit code is 0 only if the history is intact. */
static int finish_verification(struct command *command, json_t *report)
{
    bool intact = json_is_true(member(report, "ok"));
    int code = command_print(command, report, print_report);

    return intact ? code : EXIT_FAILURE;
}

/* Creates a directory, or replaces an empty directory. Sets errno if that fails. */
static bool make_empty_directory(const char *path)
{
    if (mkdir(path, BUNDLE_MODE) == 0)
        return true;
    return errno == EEXIST && rmdir(path) == 0 && mkdir(path, BUNDLE_MODE) == 0;
}

static int make_bundle(struct command *command, const char *directory)
{
    const char *format = command_option(command, "format");
    const char *database = arena_printf(&command->arena, "%s/" BUNDLE_DATABASE, directory);
    size_t allowed_options = format ? 2 : 1;

    if (command->operands.n || command->options.n > allowed_options ||
        (format && words_find(WORDS("csv", "jsonl"), format) < 0))
        return command_usage_error(
            command,
            "a bundle holds everything; give --bundle alone, or with --format csv or jsonl");
    if (!make_empty_directory(directory)) {
        diag_fail(&command->err, (struct place){ directory, 0 },
                  "cannot be made: %s; name a new or an empty folder", strerror(errno));
        return EXIT_FAILURE;
    }
    if (!download_to_file(command, "backup", database, MAX_BACKUP_MODE) ||
        bundle_complete(directory, words_equal(format, "jsonl"), &command->err) < 0) {
        bundle_discard(directory);
        return EXIT_FAILURE;
    }
    return finish_verification(command, verify_database(database, NULL, NULL, &command->err));
}

static int run_export(struct command *command)
{
    const char *directory = command_option(command, "bundle");
    const char *output = command_option(command, "output");
    const char *route =
        arena_printf(&command->arena, "export?%s%swhat=%s", client_query(command, WORDS("output")),
                     command->json ? "format=jsonl&" : "",
                     command->operands.n ? client_escape(command, command->operands.at[0]) : "");

    command->slow_answer = true;
    if (directory)
        return make_bundle(command, directory);
    if (!command->operands.n && !command_option(command, "what"))
        return command_usage_error(
            command, "say what to export, such as `lifetimectl export daily`; see --help");

    const char *refusal = output ? overwrite_refusal_for_export(output) : NULL;

    if (refusal)
        return command_usage_error(command, "%s %s; name another file", output, refusal);

    bool ok = output ? download_to_file(command, route, output, EXPORT_MODE)
                     : client_download(command, route, stdout);

    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}

const struct verb verb_export = {
    .name = "export",
    .operands = "[WHAT]",
    .summary = "Write history as CSV or JSON Lines, or a bundle for an auditor",
    .max_operands = 1,
    .options = WORDS("what=", "format=", "from=", "to=", "device=", "shard=", "output=", "bundle="),
    .help =
        "  WHAT                   states, readings, daily, alarms, events, devices or parameters\n"
        "  --format WORD          csv (the default) or jsonl\n"
        "  --from TIME, --to TIME from the one, and up to but without the other\n"
        "  --device DEVICE        only one device\n"
        "  --shard INDEX/COUNT    only the devices of that shard's agents\n"
        "  --output FILE          in place of the standard output\n"
        "  --bundle DIR           all of it, with the database and a manifest, in a new folder\n"
        "\nExample: lifetimectl export daily --from 2026-01-01 --output daily.csv\n",
    .run = run_export,
};

/* SQLite would apply an earlier file's log to the new file, and so damage it. */
static int remove_stale_logs(struct command *command, const char *path)
{
    for (const char *const *suffix = WORDS("-wal", "-shm", "-journal"); *suffix; suffix++) {
        const char *log = arena_printf(&command->arena, "%s%s", path, *suffix);

        if (unlink(log) < 0 && errno != ENOENT)
            return diag_fail(&command->err, (struct place){ log, 0 },
                             "cannot be deleted: %s; it would damage the new backup, so delete it "
                             "or name another file",
                             strerror(errno));
    }
    return 0;
}

static int replace_backup(struct command *command, struct output_file *file)
{
    if (!command_option(command, "force") &&
        overwrite_check_history(file->path, file->temporary, &command->err) < 0)
        return -1;
    if (remove_stale_logs(command, file->path) < 0)
        return -1;
    return output_file_commit(file, &command->err);
}

/* Returns the report of the copy's check, or NULL. Only an intact copy gets the file's name. */
static json_t *take_backup(struct command *command, struct output_file *file)
{
    struct diag *err = &command->err;

    if (!file->temporary) {
        diag_fail(err, (struct place){ file->name, 0 },
                  "is not a regular file, so the copy could not be checked; name a file");
        return NULL;
    }
    if (!download(command, "backup", file))
        return NULL;

    json_t *report = verify_database(file->temporary, NULL, NULL, err);

    if (!report || !json_is_true(member(report, "ok"))) {
        fprintf(stderr, "The copy failed its check and was discarded. %s is as it was.\n",
                file->name);
    } else if (replace_backup(command, file) < 0) {
        json_decref(report);
        return NULL;
    }
    return report;
}

static int run_backup(struct command *command)
{
    const char *path = command->operands.at[0];
    const char *refusal = overwrite_refusal_for_backup(path);
    struct output_file file;
    json_t *report = NULL;

    command->slow_answer = true;
    if (refusal)
        return command_usage_error(command, "%s %s; name another file", path, refusal);
    if (output_file_open(&file, path, BACKUP_MODE, MAX_BACKUP_MODE, &command->err) == 0)
        report = take_backup(command, &file);
    output_file_close(&file);
    return finish_verification(command, report);
}

const struct verb verb_backup = {
    .name = "backup",
    .operands = "FILE",
    .summary = "Copy the running daemon's database to a file, and verify the copy",
    .min_operands = 1,
    .max_operands = 1,
    .options = WORDS("force"),
    .help = "  --force  replace an earlier backup even if the new copy lacks some of its history\n"
            "\nAn earlier backup is replaced only if the new copy is intact and continues its "
            "history.\n"
            "Other users cannot read the copy. lifetimed(8) says how to restore it.\n"
            "\nExample: lifetimectl backup backup.db\n",
    .run = run_backup,
};

static int run_verify(struct command *command)
{
    const char *path = command->operands.n ? command->operands.at[0] : NULL;
    const char *head = command_option(command, "head");
    struct stat status;

    command->slow_answer = true;
    if (!path) {
        const char *route =
            arena_printf(&command->arena, "verify?%s", client_query(command, WORDS(NULL)));

        return finish_verification(command, client_call(command, "GET", route, NULL));
    }
    if (stat(path, &status) < 0) {
        diag_fail(&command->err, (struct place){ path, 0 }, "cannot be read: %s; check the path",
                  strerror(errno));
        return EXIT_FAILURE;
    }
    if (S_ISDIR(status.st_mode))
        return finish_verification(command, bundle_verify(path, head, &command->err));
    return finish_verification(command, verify_database(path, head, NULL, &command->err));
}

const struct verb verb_verify = {
    .name = "verify",
    .operands = "[DATABASE|BUNDLE]",
    .summary = "Check that history is as it was recorded",
    .max_operands = 1,
    .options = WORDS("head="),
    .help = "  --head HASH  one that an earlier check printed; the chain must still hold it\n"
            "\nWithout an operand, it checks the running daemon's. The exit code is 1 if anything "
            "was altered.\n"
            "\nExample: lifetimectl verify backup.db\n",
    .run = run_verify,
};
