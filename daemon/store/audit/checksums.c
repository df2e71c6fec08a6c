#include "store/audit/checksums.h"

#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/buf.h"
#include "store/audit/formats.h"

#define OWN_TABLE "checksums"

/* The SQL function count_row(TABLE, SIGN, VALUE...) adds a row to the tally of the table with that
 * index, or subtracts it if SIGN is negative. */
#define COUNT_ROW "count_row"
enum { ARGUMENT_TABLE, ARGUMENT_SIGN, ARGUMENT_FIRST_VALUE };

struct tally {
    char *table;
    struct checksum counted; /* On the writer's connection, the change that is not stored yet. */
};

/* It belongs to the SQL function, so SQLite frees it when the connection closes. */
struct checksums {
    VEC(struct tally) tallies; /* That of OWN_TABLE is last, since storing the others changes it. */
    EVP_MD_CTX *hash;
    struct buf row; /* The encoded row that is being hashed. */
    int64_t started_at;
    bool has_committed;
};

static struct checksum plus(struct checksum a, struct checksum b)
{
    uint64_t low = a.sum.low + b.sum.low;

    /* The count is added without a sign, because an edited file may hold any number. */
    return (struct checksum){
        .rows = (int64_t)((uint64_t)a.rows + (uint64_t)b.rows),
        .sum = { .high = a.sum.high + b.sum.high + (low < a.sum.low), .low = low },
    };
}

struct checksum checksum_minus(struct checksum a, struct checksum b)
{
    return (struct checksum){
        .rows = (int64_t)((uint64_t)a.rows - (uint64_t)b.rows),
        .sum = { .high = a.sum.high - b.sum.high - (a.sum.low < b.sum.low),
                 .low = a.sum.low - b.sum.low },
    };
}

static bool is_zero(struct checksum checksum)
{
    return !checksum.rows && !checksum.sum.high && !checksum.sum.low;
}

struct sum_text checksum_text(struct checksum checksum)
{
    struct sum_text text;

    snprintf(text.hex, sizeof text.hex, "%016" PRIx64 "%016" PRIx64, checksum.sum.high,
             checksum.sum.low);
    return text;
}

/* Any text gives some sum. If the text was edited, the checksum of OWN_TABLE shows that. */
static struct sum_128 parse_sum(const char *text)
{
    struct sum_text canonical;
    char high[17] = "";

    if (!text || strlen(text) != sizeof canonical.hex - 1)
        return (struct sum_128){ 0, 0 };
    memcpy(high, text, 16);
    return (struct sum_128){ strtoull(high, NULL, 16), strtoull(text + 16, NULL, 16) };
}

static void encode_word(struct buf *row, char tag, uint64_t word)
{
    unsigned char bytes[9] = { (unsigned char)tag };

    for (int i = 0; i < 8; i++)
        bytes[8 - i] = (unsigned char)(word >> 8 * i);
    buf_add(row, bytes, sizeof bytes);
}

/* SQLite stores a whole real as an integer, and the reverse, as a column's type asks. It also drops
 * the sign of -0.0. So a whole number has one encoding, whichever type a trigger sees. */
static void encode_real(struct buf *row, double real)
{
    union {
        double real;
        uint64_t bits;
    } value = { .real = real };

    if (real >= -0x1p63 && real < 0x1p63 && (double)(int64_t)real == real)
        encode_word(row, 'i', (uint64_t)(int64_t)real);
    else
        encode_word(row, 'r', value.bits);
}

static void encode_value(struct buf *row, sqlite3_value *value)
{
    int type = sqlite3_value_type(value);

    if (type == SQLITE_NULL) {
        encode_word(row, 'n', 0);
    } else if (type == SQLITE_INTEGER) {
        encode_word(row, 'i', (uint64_t)sqlite3_value_int64(value));
    } else if (type == SQLITE_FLOAT) {
        encode_real(row, sqlite3_value_double(value));
    } else {
        const void *bytes = sqlite3_value_blob(value);
        size_t length = (size_t)sqlite3_value_bytes(value);

        encode_word(row, type == SQLITE_TEXT ? 't' : 'b', length);
        if (length)
            buf_add(row, bytes, length);
    }
}

/* The checksum of a table that has only this row. */
static struct checksum hash_row(struct checksums *checksums, sqlite3_value **values, int n)
{
    unsigned char digest[EVP_MAX_MD_SIZE];
    struct checksum result = { .rows = 1 };

    buf_clear(&checksums->row);
    for (int i = 0; i < n; i++)
        encode_value(&checksums->row, values[i]);

    /* NULL keeps the context's algorithm. To look it up again would take longer than the hash. */
    if (!EVP_DigestInit_ex(checksums->hash, NULL, NULL) ||
        !EVP_DigestUpdate(checksums->hash, checksums->row.data, checksums->row.length) ||
        !EVP_DigestFinal_ex(checksums->hash, digest, NULL))
        abort();
    for (int i = 0; i < 8; i++) {
        result.sum.high = result.sum.high << 8 | digest[i];
        result.sum.low = result.sum.low << 8 | digest[8 + i];
    }
    return result;
}

static void count_row(sqlite3_context *context, int n, sqlite3_value **arguments)
{
    struct checksums *checksums = sqlite3_user_data(context);
    int64_t index = n > ARGUMENT_FIRST_VALUE ? sqlite3_value_int64(arguments[ARGUMENT_TABLE]) : -1;

    if (index < 0 || (size_t)index >= checksums->tallies.n) {
        sqlite3_result_error(context, COUNT_ROW " needs a table and a row", -1);
        return;
    }

    struct checksum *counted = &checksums->tallies.at[index].counted;
    struct checksum row =
        hash_row(checksums, arguments + ARGUMENT_FIRST_VALUE, n - ARGUMENT_FIRST_VALUE);

    if (sqlite3_value_int(arguments[ARGUMENT_SIGN]) < 0)
        *counted = checksum_minus(*counted, row);
    else
        *counted = plus(*counted, row);
}

static void free_checksums(void *opaque)
{
    struct checksums *checksums = opaque;

    VEC_EACH (tally, checksums->tallies)
        free(tally->table);
    VEC_FREE(checksums->tallies);
    EVP_MD_CTX_free(checksums->hash);
    buf_free(&checksums->row);
    free(checksums);
}

/* Gives the connection the function COUNT_ROW, with an empty tally for each table. The tallies of
 * an earlier call are freed. Returns NULL on an error. */
static struct checksums *add_function(struct database *db)
{
    static const char sql[] = "SELECT name FROM main.sqlite_master "
                              "WHERE type = 'table' AND name NOT GLOB 'sqlite_*' "
                              "ORDER BY name = '" OWN_TABLE "', name";
    struct checksums *checksums = xcalloc(1, sizeof *checksums);
    struct statement *row = database_query(db, sql, NO_VALUES);
    bool ok = true;

    checksums->hash = sha256_begin();
    while (database_row(row, &ok))
        VEC_PUSH(checksums->tallies, (struct tally){ .table = xstrdup(column_text(row, "name")) });
    if (!ok) {
        free_checksums(checksums);
        return NULL;
    }

    /* If this fails, SQLite calls free_checksums. */
    if (sqlite3_create_function_v2(db->handle, COUNT_ROW, -1, SQLITE_UTF8, checksums, count_row,
                                   NULL, NULL, free_checksums) != SQLITE_OK)
        return NULL;
    return checksums;
}

/* Returns a call such as `count_row(3, -1, old."unit", old."name")`, which the caller frees. The
 * pragma leaves out generated columns. They follow from the others and from the schema. */
static char *compose_call(struct database *db, const struct checksums *checksums,
                          const struct tally *tally, int sign, const char *row_name, bool *ok)
{
    static const char sql[] = "SELECT printf('\"%w\"', name) AS quoted "
                              "FROM pragma_table_info(:table, 'main') ORDER BY cid";
    struct statement *row = database_query(db, sql, VALUES(TEXT("table", tally->table)));
    struct buf call = { 0 };

    buf_printf(&call, COUNT_ROW "(%td, %d", tally - checksums->tallies.at, sign);
    while (database_row(row, ok))
        buf_printf(&call, ", %s.%s", row_name, column_text(row, "quoted"));
    buf_printf(&call, ")");
    return call.data;
}

static bool is_own(const struct tally *tally)
{
    return strcmp(tally->table, OWN_TABLE) == 0;
}

/* Runs and frees SQL from sqlite3_mprintf. */
static void run_composed(struct database *db, char *sql, bool *ok)
{
    *ok = *ok && sql && database_exec(db, sql);
    sqlite3_free(sql);
}

/* The row that holds the checksum of OWN_TABLE cannot be a part of that checksum. */
#define UNLESS_OWN_ROW(row_name) " WHERE " row_name ".name IS NOT '" OWN_TABLE "'"

static void add_triggers(struct database *db, const struct checksums *checksums,
                         const struct tally *tally, bool *ok)
{
    const char *table = tally->table;
    const char *if_new = is_own(tally) ? UNLESS_OWN_ROW("new") : "";
    const char *if_old = is_own(tally) ? UNLESS_OWN_ROW("old") : "";
    char *add = compose_call(db, checksums, tally, 1, "new", ok);
    char *subtract = compose_call(db, checksums, tally, -1, "old", ok);

    run_composed(db,
                 sqlite3_mprintf("CREATE TEMP TRIGGER \"%w inserted\" AFTER INSERT ON main.\"%w\" "
                                 "BEGIN SELECT %s%s; END",
                                 table, table, add, if_new),
                 ok);
    run_composed(db,
                 sqlite3_mprintf("CREATE TEMP TRIGGER \"%w deleted\" AFTER DELETE ON main.\"%w\" "
                                 "BEGIN SELECT %s%s; END",
                                 table, table, subtract, if_old),
                 ok);
    run_composed(db,
                 sqlite3_mprintf("CREATE TEMP TRIGGER \"%w updated\" AFTER UPDATE ON main.\"%w\" "
                                 "BEGIN SELECT %s%s; SELECT %s%s; END",
                                 table, table, subtract, if_old, add, if_new),
                 ok);
    free(add);
    free(subtract);
}

/* Adds all rows of the table to its tally. */
static void count_table(struct database *db, const struct checksums *checksums,
                        const struct tally *tally, bool *ok)
{
    char *call = compose_call(db, checksums, tally, 1, "each_row", ok);

    run_composed(db,
                 sqlite3_mprintf("SELECT count(%s) FROM main.\"%w\" AS each_row NOT INDEXED%s",
                                 call, tally->table,
                                 is_own(tally) ? UNLESS_OWN_ROW("each_row") : ""),
                 ok);
    free(call);
}

/* A table that has no row in OWN_TABLE is taken to be empty. */
static struct checksum read_stored(struct database *db, const char *table, bool *ok)
{
    struct statement *row =
        database_query(db, "SELECT rows, sum FROM main." OWN_TABLE " WHERE name = :name",
                       VALUES(TEXT("name", table)));
    struct checksum stored = { 0 };

    while (database_row(row, ok)) {
        stored.rows = column_integer(row, "rows");
        stored.sum = parse_sum(column_text(row, "sum"));
    }
    return stored;
}

/* Adds the tally to the stored checksum, and empties it. */
static void store_tally(struct database *db, struct tally *tally, bool *ok)
{
    struct checksum total = plus(read_stored(db, tally->table, ok), tally->counted);

    tally->counted = (struct checksum){ 0 };
    database_replace(db, "main." OWN_TABLE,
                     VALUES(TEXT("name", tally->table), INTEGER("rows", total.rows),
                            TEXT("sum", checksum_text(total).hex)),
                     ok);
}

static bool store_changes(struct database *db)
{
    bool ok = true;

    VEC_EACH (tally, db->checksums->tallies)
        if (ok && !is_zero(tally->counted))
            store_tally(db, tally, &ok);
    return ok;
}

bool checksums_start(struct database *db)
{
    struct checksums *checksums = add_function(db);
    bool ok = true;

    assert(!db->checksums);
    if (!checksums)
        return false;
    VEC_EACH (tally, checksums->tallies) {
        count_table(db, checksums, tally, &ok);
        if (ok)
            store_tally(db, tally, &ok);
    }
    return ok;
}

bool checksums_compare(struct database *db, checksum_taker *take, void *context)
{
    assert(!db->checksums);

    struct checksums *checksums = add_function(db);
    bool ok = true;

    if (!checksums)
        return false;
    VEC_EACH (tally, checksums->tallies) {
        struct checksum stored = read_stored(db, tally->table, &ok);

        if (ok)
            count_table(db, checksums, tally, &ok);
        if (!ok)
            return false;
        take(context, tally->table, stored, tally->counted);
    }
    return true;
}

/* SQLite turns the commit into a rollback unless this returns 0. A write that forgot
 * checksums_commit thus fails at once, instead of passing for an outside edit later. */
static int has_unstored_changes(void *opaque)
{
    const struct checksums *checksums = opaque;

    VEC_EACH (tally, checksums->tallies)
        if (!is_zero(tally->counted))
            return 1;
    return 0;
}

static void forget_changes(void *opaque)
{
    struct checksums *checksums = opaque;

    VEC_EACH (tally, checksums->tallies)
        tally->counted = (struct checksum){ 0 };
}

bool checksums_follow(struct database *db, int64_t now)
{
    assert(!db->checksums);

    struct checksums *checksums = add_function(db);

    /* Without this pragma, REPLACE deletes the old row and fires no trigger for that. */
    bool ok = checksums && database_exec(db, "PRAGMA recursive_triggers = ON");

    if (!ok)
        return false;
    VEC_EACH (tally, checksums->tallies)
        if (ok)
            add_triggers(db, checksums, tally, &ok);
    checksums->started_at = now;
    sqlite3_commit_hook(db->handle, has_unstored_changes, checksums);
    sqlite3_rollback_hook(db->handle, forget_changes, checksums);
    db->checksums = checksums;
    return ok;
}

struct seal checksums_scan_seal(struct database *db, bool *ok)
{
    /* The seal itself changes the two checksums that are left out. */
    static const char sql[] = "SELECT name, rows, sum FROM main." OWN_TABLE " "
                              "WHERE name NOT IN ('events', '" OWN_TABLE "') "
                              "ORDER BY name";
    struct statement *row = database_query(db, sql, NO_VALUES);
    EVP_MD_CTX *hash = sha256_begin();
    struct seal seal = { .rows = 0 };

    while (database_row(row, ok)) {
        chain_hash_row(hash, row, 0, 0);
        seal.rows++;
    }
    snprintf(seal.text, sizeof seal.text, SEAL_TEXT_FORMAT, (long long)seal.rows,
             sha256_end(hash).hex);
    return seal;
}

static bool append_event(struct database *db, const char *type, const char *resource, int64_t now)
{
    bool ok = true;
    struct seal seal = checksums_scan_seal(db, &ok);
    struct chain_event event = {
        .time = now,
        .type = type,
        .resource = resource,
        .text = seal.text,
    };

    return ok && chain_append(db, &event);
}

void checksums_seal_batch(struct batch *batch, const char *resource, int64_t now)
{
    batch->checksums_seal = resource;
    batch->checksums_seal_time = now;
}

bool checksums_begin(struct database *db)
{
    static const char ends_with_stop[] =
        "SELECT type = '" EVENT_SEAL "' AND resource = '" CHECKSUMS_AT_STOP "' "
        "FROM events ORDER BY id DESC LIMIT 1";
    bool ok = true;

    assert(db->checksums);
    forget_changes(db->checksums);
    if (!database_exec(db, "BEGIN IMMEDIATE"))
        return false;

    /* While the chain ends with the seal of a stop, the tables must be exactly as it says. The
     * `start` event ends that time, and records the checksums as this run has found them. */
    if (!db->checksums->has_committed &&
        database_integer(database_query(db, ends_with_stop, NO_VALUES), 0, &ok))
        return append_event(db, EVENT_START, CHECKSUMS_RESOURCE, db->checksums->started_at);
    return ok;
}

bool checksums_commit(struct database *db, const char *seal, int64_t now)
{
    if (!store_changes(db))
        return false;
    if (seal && (!append_event(db, EVENT_SEAL, seal, now) || !store_changes(db)))
        return false;
    if (!database_exec(db, "COMMIT"))
        return false;
    db->checksums->has_committed = true;
    return true;
}
