/* words.h: looks up words in NULL-terminated lists, and suggests corrections for typos. */
#ifndef WORDS_H
#define WORDS_H
#include <stdbool.h>

#include "base/buf.h"
#include "text/diag.h"

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* Returns the word's index in the list, or -1 if it is not there. */
int words_find(const char *const *words, const char *word);

/* Works like words_find, but ignores case, hyphens, underscores and spaces. For example,
 * "sha-256" matches "SHA256". */
int words_find_loosely(const char *const *words, const char *word);

/* Returns the listed word with the least edit distance, or NULL if the list is empty. */
const char *words_nearest(const char *const *words, const char *word);

/* Records the error "unknown WHAT", suggests the nearest listed word, and returns -1. */
int words_fail(struct diag *err, struct place place, const char *what, const char *word,
               const char *const *words);

/* Appends the word as a valid Prometheus label name. Each invalid byte becomes "_", and a leading
 * digit gets "_" before it: "5g-site" becomes "_5g_site". */
void words_identifier(struct buf *out, const char *word);

/* Compares two strings that may be NULL. NULL equals only NULL. */
bool words_equal(const char *a, const char *b);

#endif
