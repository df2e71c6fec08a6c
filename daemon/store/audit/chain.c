#include "store/audit/chain.h"

#include <stdio.h>
#include <string.h>

EVP_MD_CTX *chain_begin(void)
{
    EVP_MD_CTX *hash = EVP_MD_CTX_new();

    if (!hash || !EVP_DigestInit_ex(hash, EVP_sha256(), NULL))
        abort();
    return hash;
}

static void feed_word(EVP_MD_CTX *hash, char tag, uint64_t word)
{
    unsigned char bytes[9] = { (unsigned char)tag };

    for (int i = 0; i < 8; i++)
        bytes[8 - i] = (unsigned char)(word >> 8 * i);
    EVP_DigestUpdate(hash, bytes, sizeof bytes);
}

void chain_feed(EVP_MD_CTX *hash, sqlite3_stmt *row, int first, int n)
{
    for (int column = first; column < first + n; column++) {
        int type = sqlite3_column_type(row, column);

        if (type == SQLITE_NULL) {
            feed_word(hash, 'n', 0);
        } else if (type == SQLITE_INTEGER) {
            feed_word(hash, 'i', (uint64_t)sqlite3_column_int64(row, column));
        } else if (type == SQLITE_FLOAT) {
            union {
                double real;
                uint64_t bits;
            } value = { sqlite3_column_double(row, column) };

            feed_word(hash, 'r', value.bits);
        } else {
            const void *text = sqlite3_column_blob(row, column);
            size_t length = (size_t)sqlite3_column_bytes(row, column);

            feed_word(hash, 't', length);
            EVP_DigestUpdate(hash, text, length);
        }
    }
}

struct digest chain_end(EVP_MD_CTX *hash)
{
    unsigned char bytes[EVP_MAX_MD_SIZE];
    struct digest digest;

    EVP_DigestFinal_ex(hash, bytes, NULL);
    EVP_MD_CTX_free(hash);
    for (size_t i = 0; i < sizeof digest.hex / 2; i++)
        snprintf(digest.hex + 2 * i, 3, "%02x", bytes[i]);
    return digest;
}

struct digest chain_link(const char *previous, sqlite3_stmt *row)
{
    EVP_MD_CTX *hash = chain_begin();

    EVP_DigestUpdate(hash, previous, strlen(previous));
    chain_feed(hash, row, 0, CHAIN_FIELDS);
    return chain_end(hash);
}

bool chain_append(struct database *db, const struct datum *data)
{
    sqlite3_stmt *row =
        database_query(db,
                       "SELECT ifnull((SELECT max(id) FROM events), 0) + 1, ?, ?, ?, ?, ?, ?, "
                       "ifnull((SELECT hash FROM events ORDER BY id DESC LIMIT 1), '')",
                       data, CHAIN_FIELDS - 1);
    struct digest digest = { "" };
    bool ok = true;

    while (database_row(row, &ok))
        digest = chain_link(database_text(row, CHAIN_FIELDS), row);
    if (ok)
        database_run(database_query(db, "INSERT INTO events VALUES (NULL,?,?,?,?,?,?,?)",
                                    DATA(data[0], data[1], data[2], data[3], data[4], data[5],
                                         TEXT(digest.hex))),
                     &ok);
    return ok;
}
