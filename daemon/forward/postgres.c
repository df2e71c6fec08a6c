#include "forward/postgres.h"

#ifdef HAVE_LIBPQ
#include <libpq-fe.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>

#include "base/units.h"
#include "forward/copy.h"
#include "store/export/feed.h"
#include "text/utf8.h"
#include "text/words.h"

#define FORMAT "1"

enum { CHUNK = 65536 };

struct postgres {
    PGconn *connection;
    atomic_int socket;
    char *url, *name; /* that it was made for */
    char poller[16];  /* the id of its row */
};

struct session {
    struct postgres *postgres;
    struct parcel *parcel;
    const char *table; /* that is being copied into */
    struct buf rows;
};

struct postgres *postgres_new(void)
{
    struct postgres *postgres = xcalloc(1, sizeof *postgres);

    postgres->socket = -1;
    return postgres;
}

static void hang_up(struct postgres *postgres)
{
    postgres->socket = -1;
    PQfinish(postgres->connection);
    postgres->connection = NULL;
}

void postgres_free(struct postgres *postgres)
{
    hang_up(postgres);
    free(postgres->url);
    free(postgres->name);
    free(postgres);
}

void postgres_interrupt(struct postgres *postgres)
{
    shutdown(postgres->socket, SHUT_RDWR);
}

static bool is_sound(const struct session *s)
{
    if (*s->parcel->cancelled)
        diag_fail(&s->parcel->err, NOWHERE, "the daemon is stopping");
    return !diag_failed(&s->parcel->err);
}

static void fail(struct session *s)
{
    const char *message = PQerrorMessage(s->postgres->connection);
    char line[300];

    diag_fail(&s->parcel->err, NOWHERE, "%s; check the server, and postgres.url",
              utf8_printable(line, sizeof line, message, strcspn(message, "\n")));
}

/* NULL on a fault. Without values, the SQL may hold several statements. */
static PGresult *ask(struct session *s, const char *sql, const char *const *values)
{
    PGconn *connection = s->postgres->connection;
    int n = 0;

    if (!is_sound(s))
        return NULL;
    while (values && values[n])
        n++;

    PGresult *result =
        n ? PQexecParams(connection, sql, n, NULL, values, NULL, NULL, 0) : PQexec(connection, sql);
    ExecStatusType status = PQresultStatus(result);

    if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK || status == PGRES_COPY_IN)
        return result;
    fail(s);
    PQclear(result);
    return NULL;
}

static void tell(struct session *s, const char *sql, const char *const *values)
{
    PQclear(ask(s, sql, values));
}

static bool has_rows(struct session *s, const char *sql)
{
    PGresult *result = ask(s, sql, NULL);
    bool any = result && PQntuples(result);

    PQclear(result);
    return any;
}

static void prepare_schema(struct session *s)
{
    tell(s, "BEGIN; SELECT pg_advisory_xact_lock(1279870533)", NULL);
    if (!has_rows(s,
                  "SELECT FROM pg_tables WHERE (schemaname, tablename) = ('lifetimed', 'format')"))
        tell(s, s->parcel->config.schema, NULL);
    if (!has_rows(s, "SELECT FROM lifetimed.format WHERE version = " FORMAT))
        diag_fail(&s->parcel->err, NOWHERE,
                  "its tables are of a newer lifetimed; upgrade this one");
    tell(s, "SELECT lifetimed.open_inbox(); COMMIT", NULL);
}

static void ignore_notice(void *context, const char *message)
{
    (void)context, (void)message;
}

/* The library's word on a malformed URL may repeat the password. So may its word on a host, port or
 * database, which is where a password with a bare "/" or "@" in it spills. */
static bool is_well_formed(const char *url)
{
    PQconninfoOption *options = PQconninfoParse(url, NULL);
    bool good = options;

    for (const PQconninfoOption *o = options; good && o->keyword; o++) {
        if (o->val && !strcmp(o->keyword, "port"))
            good = !o->val[strspn(o->val, "0123456789,")];
        else if (o->val && words_find(WORDS("host", "dbname"), o->keyword) >= 0)
            good = !strchr(o->val, '@');
    }
    PQconninfoFree(options);
    return good;
}

/* What the URL sets outranks our settings, but for the encoding. */
static void dial(struct session *s)
{
    struct postgres *postgres = s->postgres;
    const struct postgres_config *config = &s->parcel->config;

    hang_up(postgres);
    xstrset(&postgres->url, config->url);
    xstrset(&postgres->name, config->name);
    *postgres->poller = '\0';
    if (!is_well_formed(config->url)) {
        diag_fail(&s->parcel->err, NOWHERE,
                  "postgres.url is malformed; write it like postgresql://USER@HOST/DATABASE, and "
                  "in a password write / as %%2F and @ as %%40");
        return;
    }
    postgres->connection =
        PQconnectdbParams(WORDS("connect_timeout", "keepalives_idle", "tcp_user_timeout",
                                "application_name", "dbname", "client_encoding"),
                          WORDS("5", "60", "120000", "lifetimed", config->url, "UTF8"), true);
    postgres->socket = PQsocket(postgres->connection);
    if (PQstatus(postgres->connection) != CONNECTION_OK)
        fail(s);
    PQsetNoticeProcessor(postgres->connection, ignore_notice, NULL);
    prepare_schema(s);
}

static void flush_rows(struct session *s)
{
    if (is_sound(s) && s->rows.length &&
        PQputCopyData(s->postgres->connection, s->rows.data, (int)s->rows.length) != 1)
        fail(s);
    buf_clear(&s->rows);
}

static void end_copy(struct session *s)
{
    PGconn *connection = s->postgres->connection;

    flush_rows(s);
    if (!s->table || !is_sound(s))
        return;
    if (PQputCopyEnd(connection, NULL) != 1)
        fail(s);
    for (PGresult *result; is_sound(s) && (result = PQgetResult(connection)); PQclear(result))
        if (PQresultStatus(result) != PGRES_COMMAND_OK)
            fail(s);
    tell(s, "SELECT lifetimed.absorb($1)", WORDS(s->table));
    s->table = NULL;
}

static void begin_row(struct session *s, const char *table)
{
    char sql[64];

    if (!words_equal(s->table, table)) {
        end_copy(s);
        snprintf(sql, sizeof sql, "COPY pg_temp.new_%s FROM STDIN", table);
        tell(s, sql, NULL);
        s->table = table;
    }
    if (s->rows.length >= CHUNK)
        flush_rows(s);
    buf_puts(&s->rows, s->postgres->poller);
}

static bool take_row(void *session, const char *table, const struct feed_value *values, size_t n)
{
    struct session *s = session;

    begin_row(s, table);
    for (const struct feed_value *value = values; value < values + n; value++) {
        if (value->text)
            copy_text(&s->rows, value->text);
        else if (value->time)
            copy_time(&s->rows, value->time);
        else
            copy_number(&s->rows, value->number);
    }
    buf_puts(&s->rows, "\n");
    return is_sound(s);
}

#define CURSOR "id, event, event_hash, lot, ahead, imports, day"

static struct feed_cursor read_cursor(struct session *s, const PGresult *result, int row)
{
    struct feed_cursor cursor = { .event = strtoll(PQgetvalue(result, row, 1), NULL, 10),
                                  .lot = strtoll(PQgetvalue(result, row, 3), NULL, 10),
                                  .ahead = strtoll(PQgetvalue(result, row, 4), NULL, 10),
                                  .imports = strtoll(PQgetvalue(result, row, 5), NULL, 10),
                                  .day = strtoll(PQgetvalue(result, row, 6), NULL, 10) };

    snprintf(s->postgres->poller, sizeof s->postgres->poller, "%s", PQgetvalue(result, row, 0));
    snprintf(cursor.event_hash, sizeof cursor.event_hash, "%s", PQgetvalue(result, row, 2));
    return cursor;
}

/* The lock waits out a transaction that this poller left open when it was killed. */
static struct feed_cursor find_cursor(struct session *s, struct feed *feed)
{
    const char *const *name = WORDS(s->parcel->config.name);
    struct feed_cursor cursor = { 0 };
    bool found = false;

    tell(s, "SELECT pg_advisory_xact_lock(1279870533, hashtext($1))", name);

    PGresult *result =
        ask(s, "SELECT " CURSOR " FROM lifetimed.pollers WHERE name = $1 ORDER BY id DESC", name);

    for (int row = 0; result && row < PQntuples(result) && !found; row++) {
        cursor = read_cursor(s, result, row);
        found = !cursor.event || feed_knows(feed, &cursor, &s->parcel->err);
    }
    PQclear(result);
    if (!found &&
        (result =
             ask(s, "INSERT INTO lifetimed.pollers (name) VALUES ($1) RETURNING " CURSOR, name))) {
        cursor = read_cursor(s, result, 0);
        PQclear(result);
    }
    return cursor;
}

static void send_history(struct session *s)
{
    struct parcel *parcel = s->parcel;
    struct feed *feed = feed_open(parcel->database, parcel->cancelled, &parcel->err);
    struct feed_cursor cursor = feed ? find_cursor(s, feed) : (struct feed_cursor){ 0 };
    char numbers[160];

    parcel->more = is_sound(s) && feed_advance(feed, &cursor, take_row, s, &parcel->err);
    feed_close(feed);
    end_copy(s);
    snprintf(numbers, sizeof numbers, "{%lld,%lld,%lld,%lld,%lld,%lld}", (long long)cursor.event,
             (long long)cursor.lot, (long long)cursor.ahead, (long long)cursor.imports,
             (long long)cursor.day, 3 * (long long)parcel->config.interval + 10 * SECOND);
    tell(s,
         "UPDATE lifetimed.pollers SET (event, lot, ahead, imports, day, event_hash, heard, "
         "overdue) = "
         "(n[1], n[2], n[3], n[4], n[5], $3, now(), clock_timestamp() + n[6] * interval '1 ms') "
         "FROM CAST($2 AS bigint[]) n WHERE id = $1",
         WORDS(s->postgres->poller, numbers, cursor.event_hash));
}

static void send_figures(struct session *s)
{
    for (const char *row = s->parcel->figures.data, *end; (end = strchr(row, '\n'));
         row = end + 1) {
        begin_row(s, "figures");
        buf_add(&s->rows, row, (size_t)(end + 1 - row));
    }
    end_copy(s);
}

void postgres_send(struct postgres *postgres, struct parcel *parcel)
{
    struct session s = { .postgres = postgres, .parcel = parcel };

    if (!postgres->connection || !words_equal(postgres->url, parcel->config.url) ||
        !words_equal(postgres->name, parcel->config.name))
        dial(&s);
    tell(&s, "BEGIN", NULL);
    /* Only history says which row of the pollers is ours. */
    if (!parcel->figures.length || !*postgres->poller)
        send_history(&s);
    if (parcel->figures.length)
        send_figures(&s);
    tell(&s, "COMMIT", NULL);
    if (!is_sound(&s))
        hang_up(postgres);
    buf_free(&s.rows);
}

#else /* the config refuses a postgres section */

struct postgres *postgres_new(void)
{
    return NULL;
}

void postgres_free(struct postgres *postgres)
{
    (void)postgres;
}

void postgres_interrupt(struct postgres *postgres)
{
    (void)postgres;
}

void postgres_send(struct postgres *postgres, struct parcel *parcel)
{
    (void)postgres;
    diag_fail(&parcel->err, NOWHERE, "this lifetimed was built without libpq");
}

#endif
