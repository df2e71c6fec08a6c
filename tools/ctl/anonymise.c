/* The work has two passes. The first gives a pseudonym to every serial. The second puts the
 * pseudonyms wherever a serial occurs, and masks free text.
 *
 * Free text is masked as far as the profiles allow: a change stands only if every use of the column
 * has the same outcome as before. For example, if a name is picked from "GPON0/1:3 Jane Doe", that
 * text becomes "GPON0/1:3 xxxx xxx". */
#include "ctl/anonymise.h"

#include <ctype.h>

#include "text/utf8.h"

/* A shorter serial is replaced only in its own column, since it could occur elsewhere by chance. */
enum { MIN_SERIAL_IN_TEXT = 6, MIN_SERIAL_IN_INDEX = 4 };

enum { GPON_TEXT_LENGTH = 12, KEY_SIZE = 2100 };

/* Who writes the text in a column. */
enum author {
    AUTHOR_UNKNOWN,
    AUTHOR_AGENT,     /* The text is kept, because detection needs it. */
    AUTHOR_EQUIPMENT, /* The text is kept, unless it serves only as a description. */
    AUTHOR_MIXED,     /* The text names a position, but some equipment adds free text. */
    AUTHOR_OPERATOR,
};

static enum author author_of(struct oid name)
{
    const struct {
        struct oid column;
        enum author author;
    } standard[] = {
        { OID(1, 3, 6, 1, 2, 1, 1, 1), AUTHOR_AGENT },                  /* sysDescr */
        { OID(1, 3, 6, 1, 2, 1, 2, 2, 1, 2), AUTHOR_MIXED },            /* ifDescr */
        { OID(1, 3, 6, 1, 2, 1, 31, 1, 1, 1, 1), AUTHOR_MIXED },        /* ifName */
        { OID(1, 3, 6, 1, 2, 1, 31, 1, 1, 1, 18), AUTHOR_OPERATOR },    /* ifAlias */
        { OID(1, 3, 6, 1, 2, 1, 47, 1, 1, 1, 1, 2), AUTHOR_EQUIPMENT }, /* entPhysicalDescr */
        { OID(1, 3, 6, 1, 2, 1, 47, 1, 1, 1, 1, 7), AUTHOR_EQUIPMENT }, /* entPhysicalName */
        { OID(1, 3, 6, 1, 2, 1, 47, 1, 1, 1, 1, 14), AUTHOR_OPERATOR }, /* entPhysicalAlias */
        { OID(1, 3, 6, 1, 2, 1, 47, 1, 1, 1, 1, 15), AUTHOR_OPERATOR }, /* entPhysicalAssetID */
    };

    for (size_t i = 0; i < COUNT(standard); i++)
        if (oid_starts_with(name, standard[i].column))
            return standard[i].author;
    return AUTHOR_UNKNOWN;
}

static struct value value_of(const struct buf *text)
{
    return (struct value){ VALUE_OCTETS, NAN, buf_text(text), text->length };
}

static const char *key_of(struct value value, char key[KEY_SIZE])
{
    return utf8_printable(key, KEY_SIZE, value.octets, value.length);
}

/* Replaces `length` octets of the text, from the position `at`. */
static void splice(struct buf *text, size_t at, size_t length, const char *replacement)
{
    struct buf result = { 0 };

    buf_add(&result, buf_text(text), at);
    buf_puts(&result, replacement);
    buf_add(&result, buf_text(text) + at + length, text->length - at - length);
    buf_free(text);
    *text = result;
}

void anonymiser_add_profile(struct anonymiser *anonymiser, const struct profile *profile)
{
    column_use_list_all(profile, &anonymiser->uses);
}

/* Returns a copy of the first alternative that has a value. It is zeroed if there is none. */
static struct reading chosen_alternative(const struct reading *reading, const struct row *row)
{
    char text[READING_TEXT_SIZE];

    for (; reading; reading = reading->otherwise) {
        struct reading alone = *reading;

        alone.otherwise = NULL;
        if (reading_text(&alone, row, text))
            return alone;
    }
    return (struct reading){ .source = FROM_CONSTANT };
}

static void note_name_sources(struct anonymiser *anonymiser, const struct reading *name,
                              const struct row *row)
{
    struct reading chosen = chosen_alternative(name, row);
    char key[KEY_SIZE];

    VEC_EACH (piece, chosen.pieces)
        note_name_sources(anonymiser, *piece, row);
    if (chosen.source != FROM_OID)
        return;
    key_of(walk_table_value(row->table, reading_cell(&chosen, row)), key);
    table_put(&anonymiser->name_sources, arena_strdup(&anonymiser->arena, key), anonymiser);
}

static void note_index_serials(struct anonymiser *anonymiser, const struct reading *serial,
                               const struct row *row)
{
    struct reading chosen = chosen_alternative(serial, row);
    char text[READING_TEXT_SIZE];

    VEC_EACH (piece, chosen.pieces)
        note_index_serials(anonymiser, *piece, row);
    if (chosen.source != FROM_OID && chosen.source != FROM_CONSTANT &&
        reading_serial(&chosen, row, text) && strlen(text) >= MIN_SERIAL_IN_INDEX)
        pseudonym_for(&anonymiser->serials, text, NULL, NULL);
}

void anonymiser_add_device(struct anonymiser *anonymiser, const struct layout *layout,
                           const struct row *row)
{
    note_name_sources(anonymiser, layout->field[FIELD_NAME], row);
    note_index_serials(anonymiser, layout->field[FIELD_SERIAL], row);
}

/* One text, and what the profiles do with it. */
struct subject {
    column_use_list uses;
    struct value original;
    enum author author;
    bool names_a_device;
    struct buf text; /* The value so far. */
};

static bool is_used_for(const struct subject *subject, enum purpose purpose)
{
    VEC_EACH (use, subject->uses)
        if (use->purpose == purpose)
            return true;
    return false;
}

/* Returns true if the use's outcome must stay the same. Otherwise it must only stay empty, or stay
 * not empty, so that the same alternative is chosen. */
static bool needs_same_outcome(const struct subject *subject, const struct column_use *use)
{
    if (use->purpose != PURPOSE_NAME)
        return use->purpose != PURPOSE_DESCRIPTION;

    /* A name that is the whole of a free text may well be a subscriber's. */
    return subject->names_a_device && (use->reading->match || use->reading->item);
}

static bool decodes_alike(const struct subject *subject, struct value before, struct value after)
{
    char was[READING_TEXT_SIZE], is[READING_TEXT_SIZE];

    VEC_EACH (use, subject->uses) {
        column_use_apply(use, before, was);
        column_use_apply(use, after, is);
        if (needs_same_outcome(subject, use) ? strcmp(was, is) != 0 : !*was != !*is)
            return false;
    }
    return true;
}

/* A serial that is written out in a text. */
struct serial_place {
    const struct subject *subject;
    const struct column_use *use;
    size_t at, length;
};

/* A pseudonym_filter: the serial's `match` must pick the candidate, and every test must agree. */
static bool fits_place(void *context, const char *candidate)
{
    const struct serial_place *place = context;
    const struct subject *subject = place->subject;
    char was[READING_TEXT_SIZE], is[READING_TEXT_SIZE];
    struct buf text = { 0 };

    buf_add(&text, subject->original.octets, subject->original.length);
    splice(&text, place->at, place->length, candidate);

    bool fits = !strcmp(column_use_apply(place->use, value_of(&text), is), candidate);

    VEC_EACH (use, subject->uses)
        if (use->test && strcmp(column_use_apply(use, subject->original, was),
                                column_use_apply(use, value_of(&text), is)) != 0)
            fits = false;
    buf_free(&text);
    return fits;
}

/* Returns the pseudonym of the serial that the use finds in the original value, or NULL. */
static const char *find_pseudonym(struct anonymiser *anonymiser, const struct subject *subject,
                                  const struct column_use *use, char serial[READING_TEXT_SIZE])
{
    struct value value = subject->original;

    if (use->purpose != PURPOSE_SERIAL ||
        reading_is_placeholder(column_use_apply(use, value, serial)))
        return NULL;

    const char *found = memmem(value.octets, value.length, serial, strlen(serial));
    struct serial_place place = { subject, use, found ? (size_t)(found - value.octets) : 0,
                                  strlen(serial) };

    return pseudonym_for(&anonymiser->serials, serial, found ? fits_place : NULL, &place);
}

/* Rewrites the text so that the use finds the pseudonym in it, in the form that the serial had. */
static void write_serial(struct subject *subject, const struct column_use *use, const char *serial,
                         const char *pseudonym)
{
    struct buf *text = &subject->text;
    char outcome[READING_TEXT_SIZE];
    size_t length = strlen(serial);
    bool is_written_out =
        memmem(subject->original.octets, subject->original.length, serial, length);

    /* A short serial may also occur by chance, before the place that `match` picks. */
    for (size_t at = 0; at + length <= text->length; at++) {
        if (!strcmp(column_use_apply(use, value_of(text), outcome), pseudonym))
            return;
        if (!memcmp(text->data + at, serial, length)) {
            splice(text, at, length, pseudonym);
            at += strlen(pseudonym) - 1;
        }
    }
    if (is_written_out || !strcmp(column_use_apply(use, value_of(text), outcome), pseudonym))
        return;
    buf_clear(text);
    if (use->reading->format == FORMAT_AUTO || !pseudonym_to_binary(pseudonym, text))
        buf_puts(text, pseudonym);
}

static bool is_free_text(const struct subject *subject)
{
    switch (subject->author) {
    case AUTHOR_AGENT:
        return false;
    case AUTHOR_EQUIPMENT:
        return !is_used_for(subject, PURPOSE_TEST) && !is_used_for(subject, PURPOSE_NAME) &&
               !is_used_for(subject, PURPOSE_VALUE);
    case AUTHOR_UNKNOWN:
        return is_used_for(subject, PURPOSE_DESCRIPTION) || is_used_for(subject, PURPOSE_SERIAL);
    default:
        return true;
    }
}

/* Replaces the whole text with "text N", unless a profile needs a part of it. */
static bool replace_whole(struct anonymiser *anonymiser, struct subject *subject)
{
    char key[KEY_SIZE];
    char *replacement = table_get(&anonymiser->descriptions, key_of(subject->original, key));

    if (!replacement)
        replacement = arena_printf(&anonymiser->arena, "text %zu", anonymiser->descriptions.n + 1);
    if (!decodes_alike(subject, value_of(&subject->text),
                       (struct value){ VALUE_OCTETS, NAN, replacement, strlen(replacement) }))
        return false;
    table_put(&anonymiser->descriptions, arena_strdup(&anonymiser->arena, key), replacement);
    buf_clear(&subject->text);
    buf_puts(&subject->text, replacement);
    return true;
}

/* Returns the length of the port's name at the start of a text, or 0 if there is none. The name is
 * one word or two, and the last has a digit: "Gi1/0/5" or "Port 2". It may be three words if the
 * last has a slash: "port ethernet 3/9". */
static size_t port_name_length(const char *text)
{
    size_t length = 0;

    for (int words = 1; words <= 3; words++) {
        length += strspn(text + length, " ");
        length += strcspn(text + length, " ,");
        if (strcspn(text, words < 3 ? "0123456789" : "/") < length)
            return length;
    }
    return 0;
}

/* Turns each letter into "x" and each digit into "0", from the position `start` on. Returns true
 * if a character stays. */
static bool mask_characters(struct subject *subject, size_t start)
{
    struct buf before = { 0 };
    bool kept = start > 0;

    buf_add(&before, subject->text.data, subject->text.length);
    for (size_t i = start; i < before.length; i++) {
        unsigned char c = (unsigned char)before.data[i];

        if (!isalnum(c) && c < 0x80)
            continue;
        subject->text.data[i] = isdigit(c) ? '0' : 'x';
        if (!decodes_alike(subject, value_of(&before), value_of(&subject->text))) {
            subject->text.data[i] = (char)c;
            kept = true;
        }
    }
    buf_free(&before);
    return kept;
}

static void mask_free_text(struct anonymiser *anonymiser, struct subject *subject)
{
    if (!subject->text.length || !is_free_text(subject))
        return;

    bool names_a_port = subject->author == AUTHOR_MIXED && subject->names_a_device;
    size_t start = names_a_port ? port_name_length(subject->text.data) : 0;
    bool replaced = !start && replace_whole(anonymiser, subject);
    bool kept = !replaced && mask_characters(subject, start);

    if (is_used_for(subject, PURPOSE_SERIAL))
        return;
    if (kept)
        anonymiser->texts_kept++;
    else
        anonymiser->texts_replaced++;
}

/* An agent on Linux describes itself as `uname -a` does, with the host's name as the second word,
 * before the kernel's version. */
static void mask_host_name(struct buf *description)
{
    const char *text = buf_text(description);
    size_t start = strlen("Linux ");

    if (strncmp(text, "Linux ", start) != 0)
        return;

    size_t length = strcspn(text + start, " ");

    if (text[start + length] && isdigit((unsigned char)text[start + length + 1]))
        splice(description, start, length, "host");
}

/* Points the subject, which is zeroed at first, at the next object. */
static void load_subject(const struct anonymiser *anonymiser, const struct snapshot_object *object,
                         struct subject *subject)
{
    char key[KEY_SIZE];

    subject->uses.n = 0;
    VEC_EACH (use, anonymiser->uses)
        if (oid_starts_with(object->name, use->column))
            VEC_PUSH(subject->uses, *use);
    subject->original = object->value;
    subject->author = author_of(object->name);
    subject->names_a_device = table_get(&anonymiser->name_sources, key_of(object->value, key));
    buf_clear(&subject->text);
    buf_add(&subject->text, object->value.octets, object->value.length);
}

static void anonymise_value(struct anonymiser *anonymiser, struct subject *subject,
                            struct value *value, struct arena *arena)
{
    char serial[READING_TEXT_SIZE];

    if (value->type == VALUE_OCTETS)
        pseudonym_substitute(&anonymiser->serials, subject->text.data, subject->text.length,
                             MIN_SERIAL_IN_TEXT);
    VEC_EACH (use, subject->uses) {
        const char *pseudonym = find_pseudonym(anonymiser, subject, use, serial);

        if (pseudonym && value->type == VALUE_NUMBER)
            value->number = strtod(pseudonym, NULL);
        else if (pseudonym && value->type == VALUE_OCTETS)
            write_serial(subject, use, serial, pseudonym);
    }
    if (value->type != VALUE_OCTETS)
        return;
    if (subject->author == AUTHOR_AGENT)
        mask_host_name(&subject->text);
    mask_free_text(anonymiser, subject);
    value->octets = arena_strndup(arena, buf_text(&subject->text), subject->text.length);
    value->length = subject->text.length;
}

/* Writes one octet for each arc. No serial contains the octet that stands for a larger arc. */
static void arcs_as_octets(struct oid name, char octets[OID_MAX_ARCS])
{
    for (size_t i = 0; i < name.n; i++)
        octets[i] = (char)(name.arcs[i] <= UINT8_MAX ? name.arcs[i] : '\n');
}

/* A GPON serial in an index is known by its shape, even if no profile reads it. */
static void find_gpon_serials(struct anonymiser *anonymiser, struct oid name)
{
    char octets[OID_MAX_ARCS];

    arcs_as_octets(name, octets);
    for (size_t i = 0; i + GPON_TEXT_LENGTH < name.n; i++) {
        char text[GPON_TEXT_LENGTH + 1] = "";

        memcpy(text, octets + i + 1, GPON_TEXT_LENGTH);
        if (name.arcs[i] == GPON_TEXT_LENGTH && pseudonym_is_gpon_serial(text) &&
            !reading_is_placeholder(text))
            pseudonym_for(&anonymiser->serials, text, NULL, NULL);
    }
}

static struct oid anonymise_name(const struct anonymiser *anonymiser, struct oid name,
                                 struct arena *arena)
{
    char before[OID_MAX_ARCS], after[OID_MAX_ARCS];

    arcs_as_octets(name, before);
    memcpy(after, before, name.n);
    if (!pseudonym_substitute(&anonymiser->serials, after, name.n, MIN_SERIAL_IN_INDEX))
        return name;

    uint32_t *arcs = ARENA_NEW(arena, uint32_t, name.n);

    for (size_t i = 0; i < name.n; i++)
        arcs[i] = after[i] == before[i] ? name.arcs[i] : (unsigned char)after[i];
    return (struct oid){ arcs, name.n };
}

void anonymiser_run(struct anonymiser *anonymiser, struct snapshot *snapshot)
{
    struct subject subject = { 0 };
    char serial[READING_TEXT_SIZE];

    VEC_EACH (object, snapshot->objects) {
        load_subject(anonymiser, object, &subject);
        VEC_EACH (use, subject.uses)
            find_pseudonym(anonymiser, &subject, use, serial);
        find_gpon_serials(anonymiser, object->name);
    }
    VEC_EACH (object, snapshot->objects) {
        load_subject(anonymiser, object, &subject);
        anonymise_value(anonymiser, &subject, &object->value, &snapshot->arena);
        object->name = anonymise_name(anonymiser, object->name, &snapshot->arena);
    }
    snapshot_sort(snapshot);
    VEC_FREE(subject.uses);
    buf_free(&subject.text);
}

void anonymiser_free(struct anonymiser *anonymiser)
{
    VEC_FREE(anonymiser->uses);
    pseudonyms_free(&anonymiser->serials);
    table_free(&anonymiser->name_sources);
    table_free(&anonymiser->descriptions);
    arena_free(&anonymiser->arena);
}
