#include "ctl/walk_file.h"

#include "ctl/snmprec.h"
#include "ctl/snmpwalk.h"
#include "text/textfile.h"

enum { MAX_FILE_BYTES = 512 << 20 };

/* Splits the text in place, and drops the blanks at the end of each line. */
static void split_lines(char *text, struct walk_lines *input)
{
    while (text && *text) {
        char *line = strsep(&text, "\n");
        size_t length = strlen(line);

        while (length && (line[length - 1] == ' ' || line[length - 1] == '\t'))
            line[--length] = '\0';
        VEC_PUSH(input->lines, line);
    }
}

/* The first line that holds an object decides the format. The lines before it are comments, a
 * shell's prompt, or snmpwalk's complaints about MIBs. */
static void read_objects(struct walk_lines *input, struct snapshot *snapshot, struct diag *err)
{
    for (; input->next < input->lines.n; input->next++) {
        const char *line = walk_text_skip_blanks(input->lines.at[input->next]);

        if (snmprec_recognises(line)) {
            snmprec_read(input, snapshot, err);
            return;
        }
        if (snmpwalk_recognises(line)) {
            snmpwalk_read(input, snapshot, err);
            return;
        }
        if (line[strspn(line, ".0123456789")] == '|' || !strncmp(line + (*line == '.'), "1.3.", 4))
            snapshot_warn(snapshot, (unsigned)input->next + 1,
                          "this line is not a whole object, and is ignored; correct or remove it");
    }
}

int walk_file_load(const char *path, struct snapshot *snapshot, struct diag *err)
{
    struct buf text = { 0 };
    struct walk_lines input = { 0 };

    snapshot->file = path;
    if (textfile_load(path, MAX_FILE_BYTES, &text, err) == 0) {
        bool has_line_end = text.length && text.data[text.length - 1] == '\n';

        split_lines(text.data, &input);
        read_objects(&input, snapshot, err);

        size_t n = snapshot->objects.n;

        if (!n)
            diag_fail(err, (struct place){ path, 0 },
                      "has no SNMP object; give an .snmprec file, or the output of `snmpwalk -On` "
                      "with no other -O option");
        else if (!has_line_end)
            snapshot->objects.at[n - 1].warning =
                "the file has no final line end, so this value may be cut short; check that the "
                "file is complete";
        snapshot_sort(snapshot);
    }
    VEC_FREE(input.lines);
    buf_free(&text);
    return diag_status(err);
}
