/* words.h: choosing from a list of known words. Every list ends with NULL. */
#ifndef WORDS_H
#define WORDS_H
#include <stdbool.h>

#include "base/buf.h"
#include "text/diag.h"

#define WORDS(...) ((const char *const[]){ __VA_ARGS__, NULL })

/* The word's position, or -1. */
int words_find(const char *const *words, const char *word);

/* The same, ignoring case and the punctuation in "SHA-256" or "base_station". */
int words_find_loosely(const char *const *words, const char *word);

/* The word that is the fewest edits away; NULL only if the list is empty. */
const char *words_nearest(const char *const *words, const char *word);

/* Records that `word` is an unknown `what`, names the nearest known one, and returns -1. */
int words_fail(struct diag *err, struct place place, const char *what, const char *word,
               const char *const *words);

/* Appends the word as a name that Prometheus takes for a label: "_" stands for what it does not. */
void words_identifier(struct buf *out, const char *word);

/* Equality, where NULL equals only NULL. */
bool words_equal(const char *a, const char *b);

#endif
