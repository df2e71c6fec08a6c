#include "text/secret_name.h"

#include <ctype.h>
#include <string.h>

enum { MAX_LETTERS = 255 };

/* These mark a secret wherever they stand in a name. */
static const char *const strong_words[] = {
    "password",   "passwd", "passphrase", "passcode",      "passwort", "kennwort",
    "wachtwoord", "secret", "community",  "communities",   "token",    "credential",
    "psk",        "pwd",    "bearer",     "authorization", NULL,
};

/* A strong word is innocent if one of these follows it, as in "secretary" and "token ring". */
static const char *const innocent_sequels[] = {
    "ary",    "ariat",    "ring",   "changed", "lastchange", "updated", "rotated", "expir",
    "policy", "required", "length", "center",  "centre",     "hall",    NULL,
};

/* These mark a secret only at the end of a name: "api_key" is one, and "key_account" is not. */
static const char *const weak_words[] = {
    "key", "keys", "pass", "pw", "pin", "creds", "auth", "snmpro", "snmprw", "snmpstring", NULL,
};

/* These may follow a weak word without changing what it means, as in "auth_key_hex". */
static const char *const qualifiers[] = { "value", "string", "text", "hex", "hash", "plain",
                                          "old",   "new",    "ro",   "rw",  "v",    NULL };

static const char *const innocent_endings[] = {
    "bypass",       "compass",        "bandpass",   "lowpass",    "highpass",  "overpass",
    "underpass",    "mountainpass",   "turnkey",    "monkey",     "turkey",    "hockey",
    "hotkey",       "sortkey",        "primarykey", "foreignkey", "publickey", "spin",
    "bgpcommunity", "bgpcommunities", NULL,
};

/* Returns the length of the first of the words that the text ends with, or 0. */
static size_t ending(const char *text, const char *const *words)
{
    size_t length = strlen(text);

    for (; *words; words++)
        if (strlen(*words) <= length && !strcmp(text + length - strlen(*words), *words))
            return strlen(*words);
    return 0;
}

static bool starts_with_any(const char *text, const char *const *words)
{
    for (; *words; words++)
        if (!strncmp(text, *words, strlen(*words)))
            return true;
    return false;
}

static bool has_strong_word(const char *letters)
{
    for (const char *const *word = strong_words; *word; word++)
        for (const char *at = strstr(letters, *word); at; at = strstr(at + 1, *word))
            if (!starts_with_any(at + strlen(*word), innocent_sequels))
                return true;
    return false;
}

bool secret_name(const char *name)
{
    char letters[MAX_LETTERS + 1];
    size_t length = 0;

    /* A remark in brackets, as in "API key (read only)", is judged as a name of its own. */
    for (; *name && length < MAX_LETTERS && !(length && *name == '('); name++)
        if (isascii(*name) && isalpha((unsigned char)*name))
            letters[length++] = (char)tolower((unsigned char)*name);
    letters[length] = '\0';
    if (*name == '(' && !strchr(name + 1, '(') && secret_name(name + 1))
        return true;

    size_t innocent = ending(letters, innocent_endings);

    letters[length - innocent] = '\0';
    if (has_strong_word(letters))
        return true;
    if (innocent)
        return false;
    while (!ending(letters, weak_words)) {
        size_t qualifier = ending(letters, qualifiers);

        if (!qualifier)
            return false;
        length -= qualifier;
        letters[length] = '\0';
    }
    return true;
}
