#include "store/audit/chain.h"

#include <stdio.h>
#include <string.h>

/* The number of CHAIN_COLUMNS. */
enum { N_CHAIN_COLUMNS = 7 };

EVP_MD_CTX *sha256_begin(void)
{
    EVP_MD_CTX *hash = EVP_MD_CTX_new();

    if (!hash || !EVP_DigestInit_ex(hash, EVP_sha256(), NULL))
        abort();
    return hash;
}

struct digest sha256_end(EVP_MD_CTX *hash)
{
    unsigned char bytes[EVP_MAX_MD_SIZE];
    struct digest digest;

    EVP_DigestFinal_ex(hash, bytes, NULL);
    EVP_MD_CTX_free(hash);
    for (size_t i = 0; i < sizeof digest.hex / 2; i++)
        snprintf(digest.hex + 2 * i, 3, "%02x", bytes[i]);
    return digest;
}

/* Hashes a letter for the type, and then eight bytes in big-endian order. */
static void hash_word(EVP_MD_CTX *hash, char tag, uint64_t word)
{
    unsigned char bytes[9] = { (unsigned char)tag };

    for (int i = 0; i < 8; i++)
        bytes[8 - i] = (unsigned char)(word >> 8 * i);
    EVP_DigestUpdate(hash, bytes, sizeof bytes);
}

static void hash_column(EVP_MD_CTX *hash, sqlite3_stmt *row, int column)
{
    int type = sqlite3_column_type(row, column);

    if (type == SQLITE_NULL) {
        hash_word(hash, 'n', 0);
    } else if (type == SQLITE_INTEGER) {
        hash_word(hash, 'i', (uint64_t)sqlite3_column_int64(row, column));
    } else if (type == SQLITE_FLOAT) {
        union {
            double real;
            uint64_t bits;
        } value = { .real = sqlite3_column_double(row, column) };

        hash_word(hash, 'r', value.bits);
    } else {
        const void *text = sqlite3_column_blob(row, column);
        size_t length = (size_t)sqlite3_column_bytes(row, column);

        hash_word(hash, 't', length);
        EVP_DigestUpdate(hash, text, length);
    }
}

void chain_hash_row(EVP_MD_CTX *hash, struct statement *row, int skip, int added)
{
    sqlite3_stmt *handle = statement_handle(row);
    int n_columns = sqlite3_column_count(handle);
    int first_added = n_columns - added;

    for (int column = skip; column < first_added; column++)
        hash_column(hash, handle, column);
    for (int column = first_added; column < n_columns; column++) {
        if (sqlite3_column_type(handle, column) == SQLITE_NULL)
            continue;

        /* Without its number, a value could pass for another column's, or for the next row's. */
        hash_word(hash, 'c', (uint64_t)(column - first_added) + 1);
        hash_column(hash, handle, column);
    }
}

struct digest chain_link(const char *previous, struct statement *row)
{
    EVP_MD_CTX *hash = sha256_begin();

    EVP_DigestUpdate(hash, previous, strlen(previous));
    for (int column = 0; column < N_CHAIN_COLUMNS; column++)
        hash_column(hash, statement_handle(row), column);
    return sha256_end(hash);
}

/* The hashed fields of an event, except for the id. */
#define EVENT_VALUES(event)                                                                        \
    INTEGER("time", (event)->time), TEXT("type", (event)->type),                                   \
        TEXT("resource", (event)->resource), TEXT("actor", (event)->actor),                        \
        TEXT("text", (event)->text), OPTIONAL("alarm", (event)->alarm)

bool chain_append(struct database *db, const struct chain_event *event)
{
    /* The row that the event will be, so that the same code hashes it here and in verify. */
    static const char sql[] =
        "SELECT ifnull((SELECT max(id) FROM events), 0) + 1 AS id,"
        "  :time, :type, :resource, :actor, :text, :alarm,"
        "  ifnull((SELECT hash FROM events ORDER BY id DESC LIMIT 1), '') AS previous";
    struct statement *row = database_query(db, sql, VALUES(EVENT_VALUES(event)));
    struct digest digest = { "" };
    int64_t id = 0;
    bool ok = true;

    while (database_row(row, &ok)) {
        id = column_integer(row, "id");
        digest = chain_link(column_text(row, "previous"), row);
    }
    database_insert(db, "events",
                    VALUES(INTEGER("id", id), EVENT_VALUES(event), TEXT("hash", digest.hex)), &ok);

    /* An edited file may have a stray row with this id. That must not block all writes. */
    if (event->data)
        database_replace(db, "event_data", VALUES(INTEGER("event", id), TEXT("data", event->data)),
                         &ok);
    return ok;
}

static bool append_task(struct database *db, struct sql_values arguments)
{
    struct chain_event event = {
        .time = values_integer(arguments, "time"),
        .type = values_text(arguments, "type"),
        .resource = values_text(arguments, "resource"),
        .actor = values_text(arguments, "actor"),
        .text = values_text(arguments, "text"),
        .alarm = values_integer(arguments, "alarm"),
        .data = values_text(arguments, "data"),
    };

    return chain_append(db, &event);
}

void chain_add(struct batch *batch, const struct chain_event *event)
{
    batch_add_task(batch, append_task, VALUES(EVENT_VALUES(event), TEXT("data", event->data)));
    if (event->data)
        batch->event_data_rows++;
}
