/* Tests of the parsers and formatters in lib/text. */
#include "check.h"

#include <stdlib.h>

#include "base/random.h"
#include "text/duration.h"
#include "text/endpoint.h"
#include "text/number.h"
#include "text/oid.h"
#include "text/secret_name.h"
#include "text/textfile.h"
#include "text/timestamp.h"
#include "text/utf8.h"
#include "text/words.h"

/* The expected times come from `date -u +%s -d TEXT`. NAN means that the text is refused. */
TEST(times_and_durations)
{
    static const struct {
        bool (*parse)(const char *, int64_t *);
        const char *text;
        double seconds;
    } rows[] = {
        { timestamp_parse, "2019-04-01", 1554076800 },
        { timestamp_parse, "2019-04-01T02:00:00.25+02:00", 1554076800.25 },
        { timestamp_parse, "2024-02-29 23:59Z", 1709251140 },
        { timestamp_parse, "2023-02-29", NAN },
        { timestamp_parse, "2019-04-01T24:00:00Z", NAN },
        { timestamp_parse, "2019-04-01T", NAN },
        { duration_parse, "1.5h", 5400 },
        { duration_parse, "1y", 31536000 },
        { duration_parse, "60", NAN },
        { duration_parse, "-1s", NAN },
        { duration_parse, "1e30y", NAN },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        int64_t value;
        bool parsed = rows[i].parse(rows[i].text, &value);

        check_near(rows[i].text, parsed ? (double)value / 1000 : NAN, rows[i].seconds, 1e-4);
    }
}

TEST(numbers_agree_with_strtod)
{
    for (uint64_t round = 0, seed = 1; round < 20000; round++) {
        char text[64];
        double value;

        snprintf(text, sizeof text, "%.*f", (int)(round % 14), random_between(&seed, -1e5, 1e5));
        if (!number_parse(text, &value) || value != strtod(text, NULL))
            fail_msg("%s", text);
    }
}

TEST(endpoints)
{
    static const struct {
        const char *text, *host;
        int port;
    } rows[] = {
        { "olt-1.example", "olt-1.example", 161 },
        { "192.0.2.1:1161", "192.0.2.1", 1161 },
        { "192.0.2.1/24", "192.0.2.1", 161 },
        { "[2001:db8::1]:2", "2001:db8::1", 2 },
        { "2001:db8::1/64", "2001:db8::1", 161 },
        { "192.0.2.256", NULL, 0 },
        { "a:0", NULL, 0 },
        { "a b", NULL, 0 },
        { "[::1", NULL, 0 },
        { "", NULL, 0 },
    };
    struct arena arena = { 0 };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct endpoint got;
        bool ok = endpoint_parse(rows[i].text, 161, &arena, &got);

        if (ok != (rows[i].host != NULL) ||
            (ok && (strcmp(got.host, rows[i].host) != 0 || got.port != rows[i].port)))
            fail_msg("%s", rows[i].text);
    }
    arena_free(&arena);
}

TEST(oids)
{
    uint32_t arcs[OID_MAX_ARCS];
    char text[OID_TEXT_SIZE];

    oid_format((struct oid){ arcs, oid_parse(".1.0.4294967295", arcs) }, text);
    assert_string_equal(text, "1.0.4294967295");
    assert_int_equal(oid_parse("1.4294967296", arcs), 0);
    assert_int_equal(oid_parse("1..2", arcs), 0);
    assert_int_equal(oid_parse("1.2.", arcs), 0);
}

TEST(control_characters_and_invalid_utf8_are_escaped)
{
    static const char raw[] = "\xc3\xa9\n\xc2\x9b\xed\xa0\x80\xc0\xaf";
    char text[64];

    assert_string_equal(utf8_printable(text, sizeof text, raw, strlen(raw)),
                        "\xc3\xa9\\x0a\\xc2\\x9b\\xed\\xa0\\x80\\xc0\\xaf");
    assert_string_equal(utf8_printable(text, 2, raw, strlen(raw)), "");
}

TEST(characters_and_line_ends_survive_the_edge_of_a_chunk)
{
    struct buf raw = { 0 }, want = { 0 }, got = { 0 };
    struct diag err = { 0 };

    for (int i = 0; i < 40000; i++) {
        buf_puts(&raw, "\xe2\x82\xac\r\n");
        buf_puts(&want, "\xe2\x82\xac\n");
    }

    struct textfile *file = textfile_from(fmemopen(raw.data, raw.length, "r"), "memory");

    while (textfile_read(file, &got, &err) > 0)
        continue;
    assert_true(!strcmp(buf_text(&got), want.data));
    textfile_close(file);
    buf_free(&raw);
    buf_free(&want);
    buf_free(&got);
}

TEST(names_of_secrets_are_told_from_innocent_names)
{
    const char *const *secrets = WORDS(
        "community", "{$SNMP_COMMUNITY}", "RW Community", "authpass", "cryptopass", "apiKey",
        "api_key_2", "API key (read only)", "SSH (password)", "enable_secret", "WPA-PSK",
        "label_token", "auth_key_hex", "Passphrase", "root_pw", "key", "bypass_password",
        "snmp_comm", "SNMPv2c comm", "ro_string", "cf_rw_string", "Comunity", "snmpCommmunity",
        "ro_communtiy", "Pasword", "admin_passwrod", "enable", "label_enable", "pw", "pwd");
    const char *const *innocent = WORDS(
        "site", "key_account", "keyboard", "turnkey", "bypass", "band pass", "passive", "secretary",
        "Token Ring", "password_changed", "bgp_community", "author", "ping", "", "metro", "(",
        "community_centre", "enabled", "dhcp_enable", "snmp_enable", "comment", "commune", "comm",
        "communication", "immunity", "commodity", "comunidad", "telecom_unit", "telecom_unit_type",
        "passport", "crossword", "metro_string", "snmp_comment");

    for (; *secrets; secrets++)
        if (!secret_name(*secrets))
            fail_msg("%s is a secret", *secrets);
    for (; *innocent; innocent++)
        if (secret_name(*innocent))
            fail_msg("%s is no secret", *innocent);
}

TEST(only_a_close_word_is_suggested)
{
    static const struct {
        const char *word, *suggestion;
    } rows[] = {
        { "stauts", "status" },
        { "shelv", "shelve" },
        { "Fleet", "fleet" },
        { "repl", "replace" },
        { "statuses", "status" },
        { "interval", "state_interval" },
        { "help", NULL },
        { "delete", NULL },
        { "reload", NULL },
        { "", NULL },
        { "s", NULL },
        { "get", "set" },
    };
    const char *const *words =
        WORDS("status", "shelve", "fleet", "replace", "set", "state_interval");

    for (size_t i = 0; i < COUNT(rows); i++)
        if (!words_equal(words_nearest(words, rows[i].word), rows[i].suggestion))
            fail_msg("%s gives the wrong suggestion", rows[i].word);
}

SUITE(text_suite, CASE(names_of_secrets_are_told_from_innocent_names),
      CASE(only_a_close_word_is_suggested), CASE(times_and_durations),
      CASE(numbers_agree_with_strtod), CASE(endpoints), CASE(oids),
      CASE(control_characters_and_invalid_utf8_are_escaped),
      CASE(characters_and_line_ends_survive_the_edge_of_a_chunk))
