/* Tests of clocks, counters, poll schedules and time zones. */
#include "check.h"

#include <stdlib.h>

#include "base/buf.h"
#include "model/counter.h"
#include "snmp/schedule.h"
#include "text/timestamp.h"
#include "text/timezone.h"

TEST(restarts)
{
    static const struct {
        const char *name;
        double before, after;
        int64_t elapsed;
        bool restart;
    } rows[] = {
        { "running", 100000, 106000, MINUTE, false },
        { "wrapped", 4294964296, 3000, MINUTE, false },
        { "a poll lost", 100000, 112000, 2 * MINUTE, false },
        { "missing", 100000, NAN, MINUTE, false },
        { "frozen", 100, 100, DAY, false },
        { "restarted", 100000, 3000, MINUTE, true },
        { "restarted in a long silence", 100000, 360000, DAY, true },
    };

    for (size_t i = 0; i < COUNT(rows); i++)
        if (counter_shows_restart(rows[i].before, rows[i].after, rows[i].elapsed) !=
            rows[i].restart)
            fail_msg("%s", rows[i].name);
}

static const struct poll_settings poll = { .state_interval = MINUTE, .current_interval = HOUR };

/* Checks that polls spread evenly over both intervals. Returns when the last agent's first poll
 * is due. */
static int64_t check_spread(size_t agents, size_t devices)
{
    size_t states[6] = { 0 }, currents[6] = { 0 };
    int64_t first = 0;

    for (size_t i = 0; i < agents; i++) {
        struct schedule schedule = schedule_new(&poll, i, agents, devices, 0);

        first = schedule.due;
        assert_true(schedule_wants_currents(&schedule));
        schedule_currents_read(&schedule, &poll, true);
        schedule_advance(&schedule, &poll, 0, first);
        assert_in_range(schedule.due - first, 1, MINUTE);
        assert_in_range(schedule.currents_due - first, 1, HOUR);
        states[schedule.due % MINUTE * 6 / MINUTE]++;
        currents[schedule.currents_due % HOUR * 6 / HOUR]++;
    }
    for (size_t i = 0; i < 6; i++) {
        assert_in_range(states[i], agents / 6 - 1, agents / 6 + 1);
        assert_in_range(currents[i], agents / 6 - 1, agents / 6 + 1);
    }
    return first;
}

TEST(agents_start_soon_and_then_spread_over_both_intervals)
{
    assert_true(check_spread(60, 60) < SECOND);
}

TEST(a_large_fleet_starts_slowly_and_is_spread_all_the_same)
{
    assert_in_range(check_spread(3000, 3000), 29 * SECOND, 30 * SECOND);
    assert_in_range(check_spread(18000, 18000), 59 * SECOND, MINUTE);
    assert_in_range(check_spread(600, 1000000), 59 * SECOND, MINUTE);
}

TEST(polls_of_a_dead_agent_back_off)
{
    static const int64_t minutes[] = { 1, 1, 1, 2, 4, 8, 8 };
    struct schedule schedule = schedule_new(&poll, 0, 1, 1, 0);

    for (unsigned misses = 1; misses <= COUNT(minutes); misses++) {
        int64_t before = schedule.due;

        schedule_advance(&schedule, &poll, misses, before);
        assert_int_equal(schedule.due - before, minutes[misses - 1] * MINUTE);
    }
}

static void check_conversion(const char *name, const struct time_zone *zone, const char *local,
                             const char *utc)
{
    int64_t local_time, want;

    assert_true(timestamp_parse(local, &local_time));
    assert_true(timestamp_parse(utc, &want));

    int64_t got = timezone_to_utc(zone, local_time);

    if (got != want)
        fail_msg("%s in %s: got %s, want %s", local, name, timestamp_exact(got).text, utc);
}

struct conversion {
    const char *zone, *local, *utc;
};

static void check_installed_zones(const struct conversion *rows, size_t n)
{
    for (size_t i = 0; i < n; i++) {
        struct arena arena = { 0 };
        struct diag err = { 0 };
        const struct time_zone *zone =
            timezone_load(TIMEZONE_DIRECTORY, rows[i].zone, &arena, &err);

        assert_string_equal(err.text, "");
        check_conversion(rows[i].zone, zone, rows[i].local, rows[i].utc);
        arena_free(&arena);
    }
}

/* The expected times are from Python's zoneinfo, with fold=0. */
TEST(named_zones_agree_with_python)
{
    static const struct conversion rows[] = {
        { "Europe/Berlin", "1990-01-15 12:00", "1990-01-15 11:00" },
        { "Europe/Berlin", "1990-09-30 03:00", "1990-09-30 02:00" },
        { "Europe/Berlin", "1995-10-15 12:00", "1995-10-15 11:00" },
        { "Europe/Berlin", "1996-10-15 12:00", "1996-10-15 10:00" },
        { "Europe/Berlin", "2024-03-31 01:59:59", "2024-03-31 00:59:59" },
        { "Europe/Berlin", "2024-03-31 02:30", "2024-03-31 01:30" },
        { "Europe/Berlin", "2024-03-31 03:00", "2024-03-31 01:00" },
        { "Europe/Berlin", "2024-10-27 02:00", "2024-10-27 00:00" },
        { "Europe/Berlin", "2024-10-27 02:59:59.999", "2024-10-27 00:59:59.999" },
        { "Europe/Berlin", "2024-10-27 03:00", "2024-10-27 02:00" },
        { "Europe/Berlin", "2038-07-01 12:00", "2038-07-01 10:00" },
        { "Europe/Berlin", "2060-03-28 02:30", "2060-03-28 01:30" },
        { "Europe/Berlin", "2060-03-28 03:00", "2060-03-28 01:00" },
        { "Europe/Berlin", "2060-10-31 02:30", "2060-10-31 00:30" },
        { "Europe/Berlin", "2060-10-31 03:00", "2060-10-31 02:00" },
        { "America/New_York", "2006-03-20 12:00", "2006-03-20 17:00" },
        { "America/New_York", "2007-03-20 12:00", "2007-03-20 16:00" },
        { "America/New_York", "2024-03-10 02:30", "2024-03-10 07:30" },
        { "America/New_York", "2024-11-03 01:30", "2024-11-03 05:30" },
        { "America/New_York", "2050-03-13 03:00", "2050-03-13 07:00" },
        { "America/New_York", "2050-11-06 02:00", "2050-11-06 07:00" },
        { "Australia/Sydney", "1990-01-15 12:00", "1990-01-15 01:00" },
        { "Australia/Sydney", "2024-04-07 02:30", "2024-04-06 15:30" },
        { "Australia/Sydney", "2024-10-06 02:30", "2024-10-05 16:30" },
        { "Australia/Sydney", "2049-12-31 23:59", "2049-12-31 12:59" },
        { "Australia/Sydney", "2050-01-01 00:00", "2049-12-31 13:00" },
        { "Australia/Sydney", "2060-07-01 12:00", "2060-07-01 02:00" },
        { "America/Santiago", "2045-04-01 23:30", "2045-04-02 02:30" },
        { "America/Santiago", "2045-04-02 00:00", "2045-04-02 04:00" },
        { "America/Santiago", "2045-09-03 00:30", "2045-09-03 04:30" },
        { "America/Santiago", "2045-09-03 01:00", "2045-09-03 04:00" },
        { "Australia/Lord_Howe", "1990-01-15 12:00", "1990-01-15 01:00" },
        { "Australia/Lord_Howe", "2024-04-07 01:45", "2024-04-06 14:45" },
        { "Australia/Lord_Howe", "2024-04-07 02:00", "2024-04-06 15:30" },
        { "Australia/Lord_Howe", "2024-10-06 02:15", "2024-10-05 15:45" },
        { "Australia/Lord_Howe", "2024-10-06 02:30", "2024-10-05 15:30" },
        { "Australia/Lord_Howe", "2060-01-15 12:00", "2060-01-15 01:00" },
        { "Australia/Lord_Howe", "2060-07-15 12:00", "2060-07-15 01:30" },
        { "Europe/Dublin", "1990-07-15 12:00", "1990-07-15 11:00" },
        { "Europe/Dublin", "2024-03-31 00:59", "2024-03-31 00:59" },
        { "Europe/Dublin", "2024-03-31 02:00", "2024-03-31 01:00" },
        { "Europe/Dublin", "2024-10-27 01:30", "2024-10-27 00:30" },
        { "Europe/Dublin", "2024-10-27 02:00", "2024-10-27 02:00" },
        { "Europe/Dublin", "2060-01-15 12:00", "2060-01-15 12:00" },
        { "Europe/Dublin", "2060-07-15 12:00", "2060-07-15 11:00" },
        { "Europe/Dublin", "2060-10-31 01:30", "2060-10-31 00:30" },
        { "Europe/Moscow", "2011-03-27 02:30", "2011-03-26 23:30" },
        { "Europe/Moscow", "2014-10-26 01:30", "2014-10-25 21:30" },
        { "Europe/Moscow", "2060-07-15 12:00", "2060-07-15 09:00" },
        { "Pacific/Apia", "2011-12-29 23:59", "2011-12-30 09:59" },
        { "Pacific/Apia", "2011-12-31 00:00", "2011-12-30 10:00" },
        { "Asia/Kathmandu", "2020-02-29 12:00", "2020-02-29 06:15" },
    };

    check_installed_zones(rows, COUNT(rows));
}

TEST(fixed_offsets_count_east_of_utc)
{
    static const struct conversion rows[] = {
        { "+01:00", "2024-07-01 12:00", "2024-07-01 11:00" },
        { " 05:45", "2024-07-01 12:00", "2024-07-01 06:15" },
        { "-03:30", "2024-07-01 12:00", "2024-07-01 15:30" },
        { "-00:00", "2024-07-01 12:00", "2024-07-01 12:00" },
        { "+99:99", "2024-07-01 12:00", "2024-06-30 11:01" },
    };

    check_installed_zones(rows, COUNT(rows));
}

TEST(other_zone_names_are_refused)
{
    static const char *const names[] = {
        "",          "Europe", "Europe/Berlin/", "Europe/Atlantis", "/UTC",      "Europe/../UTC",
        "zone.tab",  "+1:00",  "+0100",          "01:00",           "+01:00:00", "+01:0x",
        "OFF-01:00",
    };
    struct arena arena = { 0 };

    for (size_t i = 0; i < COUNT(names); i++) {
        struct diag err = { 0 };

        if (timezone_load(TIMEZONE_DIRECTORY, names[i], &arena, &err) ||
            !strstr(err.text, "unknown timezone"))
            fail_msg("\"%s\": %s", names[i], err.text);
    }
    arena_free(&arena);
}

static void add_big_endian(struct buf *out, int64_t value, int size)
{
    for (int shift = 8 * (size - 1); shift >= 0; shift -= 8) {
        unsigned char byte = (unsigned char)((uint64_t)value >> shift);

        buf_add(out, &byte, 1);
    }
}

/* Adds a TZif header and data block. The zone is at UTC+1, except that it is at UTC+2 from
 * 1980-04-06 01:00 UTC to 1980-09-28 01:00 UTC. */
static void add_tzif_block(struct buf *out, char version, int time_bytes)
{
    static const char reserved[15];
    /* UT flags, standard flags, leap seconds, transitions, types, and bytes of abbreviations. */
    static const int counts[] = { 0, 0, 0, 2, 2, 4 };

    buf_puts(out, "TZif");
    buf_add(out, &version, 1);
    buf_add(out, reserved, sizeof reserved);
    for (size_t i = 0; i < COUNT(counts); i++)
        add_big_endian(out, counts[i], 4);
    add_big_endian(out, 323830800, time_bytes);
    add_big_endian(out, 338950800, time_bytes);
    buf_add(out, "\1\0", 2);
    add_big_endian(out, 3600, 4);
    buf_add(out, "\0\0", 2);
    add_big_endian(out, 7200, 4);
    buf_add(out, "\1\0", 2);
    buf_add(out, "ABC", 4);
}

/* Builds a slim TZif file, or a file of version 1 if the footer is NULL. */
static struct buf make_tzif(const char *footer)
{
    struct buf out = { 0 };

    add_tzif_block(&out, footer ? '3' : 0, 4);
    if (footer) {
        add_tzif_block(&out, '3', 8);
        buf_printf(&out, "\n%s\n", footer);
    }
    return out;
}

/* The expected times are worked out by hand from RFC 9636 and a calendar. */
TEST(the_footer_applies_after_the_last_transition)
{
    static const char berlin[] = "CET-1CEST,M3.5.0,M10.5.0/3";
    static const char dublin[] = "IST-1GMT0,M10.5.0,M3.5.0/1";
    static const struct conversion rows[] = {
        { NULL, "1980-07-01 12:00", "1980-07-01 10:00" },
        { NULL, "2024-07-01 12:00", "2024-07-01 11:00" },
        { "", "2024-07-01 12:00", "2024-07-01 11:00" },
        { "<+01>-1", "2024-07-01 12:00", "2024-07-01 11:00" },
        { berlin, "1979-07-01 12:00", "1979-07-01 11:00" },
        { berlin, "1980-10-15 12:00", "1980-10-15 11:00" },
        { berlin, "1981-10-15 12:00", "1981-10-15 10:00" },
        /* 2100 is not a leap year, so the last Sunday of its March is the 28th. */
        { berlin, "2100-03-27 12:00", "2100-03-27 11:00" },
        { berlin, "2100-03-28 12:00", "2100-03-28 10:00" },
        /* A skipped time is standard time, which here is the later offset, as in mktime. */
        { dublin, "2024-03-31 01:30", "2024-03-31 00:30" },
        /* J60 is always 1 March, but day 59 is 29 February in a leap year. */
        { "AAA-1BBB,J60,J300", "2024-02-29 12:00", "2024-02-29 11:00" },
        { "AAA-1BBB,J60,J300", "2024-03-01 12:00", "2024-03-01 10:00" },
        { "AAA-1BBB,J59,J300", "2024-02-28 12:00", "2024-02-28 10:00" },
        { "AAA-1BBB,59,300", "2024-02-28 12:00", "2024-02-28 11:00" },
        { "AAA-1BBB,59,300", "2024-02-29 12:00", "2024-02-29 10:00" },
        /* The time of a change may lie outside its day, which is Sunday 31 March. */
        { "AAA-1BBB,M3.5.0/-2,M10.5.0", "2024-03-30 23:00", "2024-03-30 21:00" },
        { "AAA-1BBB,M3.5.0/50,M10.5.0", "2024-04-02 01:59", "2024-04-02 00:59" },
        { "AAA-1BBB-1:30:15,M3.5.0,M10.5.0", "2024-07-01 12:00", "2024-07-01 10:29:45" },
        /* This is how TZif writes DST all year. */
        { "AAA-1BBB,0/0,J365/25", "2024-01-01 00:30", "2023-12-31 22:30" },
        { "AAA-1BBB,0/0,J365/25", "2024-07-01 12:00", "2024-07-01 10:00" },
    };

    for (size_t i = 0; i < COUNT(rows); i++) {
        struct arena arena = { 0 };
        struct diag err = { 0 };
        struct buf file = make_tzif(rows[i].zone);
        const struct time_zone *zone = timezone_parse(file.data, file.length, "z", &arena, &err);

        assert_string_equal(err.text, "");
        check_conversion(rows[i].zone ? rows[i].zone : "version 1", zone, rows[i].local,
                         rows[i].utc);
        buf_free(&file);
        arena_free(&arena);
    }
}

/* Parses an exact copy, so that AddressSanitizer sees a read beyond the end. */
static void check_damaged(const char *bytes, size_t length, const char *cause)
{
    struct arena arena = { 0 };
    struct diag err = { 0 };
    char *copy = memcpy(xcalloc(length, 1), bytes, length);

    if (timezone_parse(copy, length, "z", &arena, &err) ||
        !strstr(err.text, "z: this time zone file is damaged") || !strstr(err.text, cause))
        fail_msg("%zu bytes: got \"%s\", want \"%s\"", length, err.text, cause);
    free(copy);
    arena_free(&arena);
}

TEST(a_damaged_zone_file_is_refused)
{
    /* These are positions in the file, at the second header and the data that follows it. */
    enum { HEADER = 70, COUNTS = HEADER + 20, TIMES = HEADER + 44, INDEXES = TIMES + 16 };
    static const struct {
        size_t at;
        const char *cause;
    } damaged_bytes[] = {
        { 0, "not in TZif format" },    { HEADER, "64-bit data" },
        { COUNTS + 12, "64-bit data" }, /* two thousand million transitions */
        { TIMES, "transitions" },       /* a time out of range */
        { TIMES + 4, "transitions" },   /* times out of order */
        { INDEXES, "transitions" },     /* a type that does not exist */
        { INDEXES + 2, "transitions" }, /* an offset of 68 years */
    };
    static const char *const footers[] = {
        "CET",
        "-1",
        "<+01-1",
        "CET-25",
        "CET-1:60",
        "CET-1CEST",
        "CET-1CEST,M3.5.0",
        "CET-1CEST,M13.5.0,M10.5.0",
        "CET-1CEST,M3.0.0,M10.5.0",
        "CET-1CEST,M3.5.7,M10.5.0",
        "CET-1CEST,J0,J300",
        "CET-1CEST,1,99999999999",
        "CET-1CEST,1,2/168",
        "CET-1CEST,1,2x",
    };
    struct buf file = make_tzif("CET-1CEST,M3.5.0,M10.5.0/3");

    for (size_t length = 0; length < file.length; length++)
        check_damaged(file.data, length, "install tzdata again");
    for (size_t i = 0; i < COUNT(damaged_bytes); i++) {
        char original = file.data[damaged_bytes[i].at];

        file.data[damaged_bytes[i].at] = 0x7f;
        check_damaged(file.data, file.length, damaged_bytes[i].cause);
        file.data[damaged_bytes[i].at] = original;
    }
    buf_free(&file);
    for (size_t i = 0; i < COUNT(footers); i++) {
        file = make_tzif(footers[i]);
        check_damaged(file.data, file.length, "rule for future years");
        buf_free(&file);
    }
}

SUITE(time_suite, CASE(restarts), CASE(agents_start_soon_and_then_spread_over_both_intervals),
      CASE(a_large_fleet_starts_slowly_and_is_spread_all_the_same),
      CASE(polls_of_a_dead_agent_back_off), CASE(named_zones_agree_with_python),
      CASE(fixed_offsets_count_east_of_utc), CASE(other_zone_names_are_refused),
      CASE(the_footer_applies_after_the_last_transition), CASE(a_damaged_zone_file_is_refused))
