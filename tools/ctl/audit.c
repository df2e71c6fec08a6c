/* The verbs for auditors and for backups. */
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl/bundle.h"
#include "ctl/client.h"
#include "print.h"
#include "store/audit/verify.h"
#include "text/words.h"

/* By way of another name, so that a file which is there is never replaced by half of one. */
static bool fetch(struct command *command, const char *route, const char *path)
{
    struct stat status;
    bool special = stat(path, &status) == 0 && !S_ISREG(status.st_mode);
    const char *draft = special ? path : arena_printf(&command->arena, "%s.part", path);
    FILE *file = fopen(draft, "wbe");
    bool whole = file && client_download(command, route, file) && fflush(file) == 0 &&
                 (special || (fsync(fileno(file)) == 0 && rename(draft, path) == 0));

    if (!whole)
        diag_fail(&command->err, (struct place){ path, 0 },
                  "cannot be written: %s; choose another place", strerror(errno));
    if (!whole && !special)
        unlink(draft);
    if (file)
        fclose(file);
    return whole;
}

static void print_report(const json_t *report)
{
    struct print_table table = { 0 };
    json_t *finding;
    size_t i;

    json_array_foreach (member(report, "findings"), i, finding) {
        print_pair(&table, i ? "" : "NOT INTACT", "%s", json_string_value(finding));
        print_tint(&table, TINT_BAD);
    }
    if (json_is_true(member(report, "ok")))
        print_pair(&table, "Intact", "%.0f events, %.0f seals and %.0f ledgers agree",
                   member_number(report, "events"), member_number(report, "seals"),
                   member_number(report, "ledgers"));
    if (member_number(report, "unsealed_rows") > 0)
        print_pair(&table, "Not yet sealed", "%.0f rows, from today",
                   member_number(report, "unsealed_rows"));
    if (member_number(report, "ledgers_pending") > 0)
        print_pair(&table, "Not checked",
                   "%.0f ledgers, which are being brought up to date after an import",
                   member_number(report, "ledgers_pending"));
    print_pair(&table, "Head", "%s", member_text(report, "head"));
    print_table(&table);
}

static int conclude(struct command *command, json_t *report)
{
    bool intact = json_is_true(member(report, "ok"));

    return command_print(command, report, print_report) || !intact ? EXIT_FAILURE : EXIT_SUCCESS;
}

static int make_bundle(struct command *command, const char *folder)
{
    const char *format = command_option(command, "format"),
               *database = arena_printf(&command->arena, "%s/" BUNDLE_DATABASE, folder);

    if (command->operands.n || command->options.n > 1U + (format != NULL) ||
        (format && words_find(WORDS("csv", "jsonl"), format) < 0))
        return command_misused(
            command,
            "a bundle holds everything; give --bundle alone, or with --format csv or jsonl");
    if (mkdir(folder, 0777) < 0 &&
        (errno != EEXIST || rmdir(folder) < 0 || mkdir(folder, 0777) < 0)) {
        diag_fail(&command->err, (struct place){ folder, 0 },
                  "cannot be made: %s; name a new or an empty folder", strerror(errno));
        return EXIT_FAILURE;
    }
    if (!fetch(command, "backup", database) ||
        bundle_complete(folder, words_equal(format, "jsonl"), &command->err) < 0)
        return EXIT_FAILURE;
    return conclude(command, verify_database(database, NULL, NULL, &command->err));
}

static int run_export(struct command *command)
{
    const char *folder = command_option(command, "bundle"),
               *output = command_option(command, "output");
    const char *route =
        arena_printf(&command->arena, "export?%s%swhat=%s", client_query(command, WORDS("output")),
                     command->json ? "format=jsonl&" : "",
                     command->operands.n ? client_escape(command, command->operands.at[0]) : "");

    command->patient = true;
    if (folder)
        return make_bundle(command, folder);
    if (!command->operands.n && !command_option(command, "what"))
        return command_misused(
            command, "say what to export, such as `lifetimectl export daily`; see --help");
    return (output ? fetch(command, route, output) : client_download(command, route, stdout))
               ? EXIT_SUCCESS
               : EXIT_FAILURE;
}

const struct verb verb_export = {
    .name = "export",
    .operands = "[WHAT]",
    .summary = "Write history as CSV or JSON Lines, or a bundle for an auditor",
    .most_operands = 1,
    .options = WORDS("what=", "format=", "from=", "to=", "device=", "shard=", "output=", "bundle="),
    .help =
        "  WHAT                   states, readings, daily, alarms, events, devices or parameters\n"
        "  --format WORD          csv (the default) or jsonl\n"
        "  --from TIME, --to TIME from the one, and up to but without the other\n"
        "  --device ID            only one device\n"
        "  --shard INDEX/COUNT    only the devices of that shard's agents\n"
        "  --output FILE          in place of the standard output\n"
        "  --bundle DIR           all of it, with the database and a manifest, in a new folder\n"
        "\nExample: lifetimectl export daily --from 2026-01-01 --output daily.csv\n",
    .run = run_export,
};

static int run_backup(struct command *command)
{
    const char *path = command->operands.at[0];

    command->patient = true;
    if (access(arena_printf(&command->arena, "%s.lock", path), F_OK) == 0 ||
        access(arena_printf(&command->arena, "%s-wal", path), F_OK) == 0)
        return command_misused(command, "%s is a daemon's own database; name another file", path);
    return fetch(command, "backup", path)
               ? conclude(command, verify_database(path, NULL, NULL, &command->err))
               : EXIT_FAILURE;
}

const struct verb verb_backup = {
    .name = "backup",
    .operands = "FILE",
    .summary = "Copy the running daemon's database to a file, and verify the copy",
    .least_operands = 1,
    .most_operands = 1,
    .help = "To restore it, stop the daemon, delete the database with its -wal and -shm files, and "
            "put the\ncopy in its place.\n"
            "\nExample: lifetimectl backup backup.db\n",
    .run = run_backup,
};

static int run_verify(struct command *command)
{
    const char *path = command->operands.n ? command->operands.at[0] : NULL,
               *head = command_option(command, "head");
    struct stat status;

    command->patient = true;
    if (!path)
        return conclude(command, client_call(command, "GET",
                                             arena_printf(&command->arena, "verify?%s",
                                                          client_query(command, WORDS(NULL))),
                                             NULL));
    if (stat(path, &status) < 0) {
        diag_fail(&command->err, (struct place){ path, 0 }, "cannot be read: %s; check the path",
                  strerror(errno));
        return EXIT_FAILURE;
    }
    return conclude(command, S_ISDIR(status.st_mode)
                                 ? bundle_verify(path, head, &command->err)
                                 : verify_database(path, head, NULL, &command->err));
}

const struct verb verb_verify = {
    .name = "verify",
    .operands = "[DATABASE|BUNDLE]",
    .summary = "Check that history is as it was recorded",
    .most_operands = 1,
    .options = WORDS("head="),
    .help = "  --head HASH  one that an earlier check printed; the chain must still hold it\n"
            "\nWithout an operand, it checks the running daemon's. The exit code is 1 if anything "
            "was altered.\n"
            "\nExample: lifetimectl verify backup.db\n",
    .run = run_verify,
};
