#include "ctl/record.h"

#include "text/words.h"

#define ENTERPRISES "1.3.6.1.4.1"

/* Appends all that anonymising must leave unchanged in a device. */
static void describe_figures(const json_t *device, struct buf *out)
{
    size_t i;
    json_t *value;

    buf_printf(out, "%s %s %s", member_text(device, "profile"), member_text(device, "kind"),
               member_text(device, "state"));
    json_array_foreach (member(device, "values"), i, value) {
        const char *name = member_text(value, "name");
        json_t *decoded = json_object_get(value, "value");

        if (words_find(WORDS("name", "serial", "description"), name) >= 0)
            decoded = json_boolean(json_is_string(decoded));
        json_append_to(out, json_pack("[sO]", name, decoded));
    }
}

/* Returns how often each set of figures occurs, and how many distinct serials there are. The order
 * of the devices is left out, because replacing a serial in an index may change it. */
static json_t *summarise(const json_t *report)
{
    json_t *counts = json_object(), *serials = json_object();
    struct buf figures = { 0 };
    size_t i;
    json_t *device;

    json_array_foreach (member(report, "devices"), i, device) {
        buf_clear(&figures);
        describe_figures(device, &figures);

        json_int_t count = json_integer_value(json_object_get(counts, figures.data));

        json_object_set_new(counts, figures.data, json_integer(count + 1));
        json_object_set_new(serials, member_text(device, "serial"), json_null());
    }

    json_t *summary = json_pack("[oI]", counts, (json_int_t)json_object_size(serials));

    json_decref(serials);
    buf_free(&figures);
    return summary;
}

static bool gives_same_devices(const struct config *config, struct agent_config *agent,
                               struct recording *recording, const json_t *report)
{
    json_t *replay = inspect(config, agent, &recording->snapshot, NULL);
    json_t *before = summarise(report), *after = summarise(replay);
    bool same = json_equal(before, after);

    json_decref(replay);
    json_decref(before);
    json_decref(after);
    return same;
}

json_t *record_save(const struct config *config, struct agent_config *agent,
                    struct recording *recording, const json_t *report, const char *path,
                    struct diag *err)
{
    const struct anonymiser *anonymiser = &recording->anonymiser;

    recording_finish(recording);
    if (recording_save(recording, path, err) < 0)
        return NULL;

    json_t *json = json_object();

    SET("file", json_of_text(path));
    SET("objects", json_integer((json_int_t)recording->snapshot.objects.n));
    SET("serials_replaced", json_integer((json_int_t)anonymiser->serials.by_serial.n));
    SET("texts_replaced", json_integer((json_int_t)anonymiser->texts_replaced));
    SET("texts_kept", json_integer((json_int_t)anonymiser->texts_kept));
    SET("same_devices", json_boolean(gives_same_devices(config, agent, recording, report)));
    return json;
}

static void print_walk_advice(const char *object_id)
{
    size_t length = strlen(ENTERPRISES ".");
    bool has_vendor = !strncmp(object_id, ENTERPRISES ".", length);
    int vendor_length = has_vendor ? (int)(length + strcspn(object_id + length, ".")) : 0;

    printf("\nNo device was found, so the recording has few of the vendor's objects. To capture "
           "them:\n"
           "  snmpwalk -On -v2c -c COMMUNITY ADDRESS .%.*s%s > vendor.walk\n",
           vendor_length, object_id, has_vendor ? "" : ENTERPRISES);
    if (has_vendor)
        puts("If that finds nothing, walk ." ENTERPRISES ", which has every vendor's objects.");
    puts("Such a walk is not anonymised. It may hold subscribers' details and passwords.");
}

void record_print(const json_t *report)
{
    const json_t *recording = member(report, "recording");

    printf("\nSaved %s.\n", member_text(recording, "file"));
    printf("  Objects saved: %.0f\n", member_number(recording, "objects"));
    printf("  Serials replaced: %.0f\n", member_number(recording, "serials_replaced"));
    printf("  Descriptions replaced: %.0f\n", member_number(recording, "texts_replaced"));
    printf("  Descriptions kept wholly or in part, because a profile needs them: %.0f\n",
           member_number(recording, "texts_kept"));
    puts("Read the file before you share it. It keeps sysDescr, part numbers and the names of "
         "ports.");
    if (!json_is_true(member(recording, "same_devices")))
        puts("The file does not give the same devices and figures as above. Say so in your "
             "report.");
    if (!json_array_size(member(report, "devices")))
        print_walk_advice(member_text(report, "sys_object_id"));
}
