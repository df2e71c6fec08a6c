#include "text/secret_name.h"

#include <ctype.h>
#include <string.h>

#include "text/words.h"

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

/* These mark a secret only as a whole name: "enable" is one, and "dhcp_enable" is not. */
static const char *const whole_names[] = {
    "enable",  "rostring", "rwstring", "readstring", "writestring", "commstring",
    "commstr", "rocomm",   "rwcomm",   "readcomm",   "writecomm",   NULL,
};

/* These do so only after "snmp", as in "snmp_comm". */
static const char *const snmp_names[] = {
    "comm", "com", "commro", "commrw", "read", "write", NULL
};

/* A word that is one typo away from one of these marks a secret. They are written without doubled
 * letters, which are not counted as typos. */
static const char *const often_misspelt[] = { "comunity", "pasword", "pasphrase", NULL };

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

static const char *after_prefix(const char *text, const char *const *prefixes)
{
    for (; *prefixes; prefixes++)
        if (!strncmp(text, *prefixes, strlen(*prefixes)))
            return text + strlen(*prefixes);
    return text;
}

static bool is_whole_name(const char *letters)
{
    const char *name = after_prefix(letters, WORDS("label", "cf"));
    const char *after_snmp = after_prefix(name, WORDS("snmpvc", "snmpv", "snmp"));

    if (after_snmp == name)
        return words_find(whole_names, name) >= 0;
    return words_find(snmp_names, after_snmp) >= 0 ||
           (words_find(whole_names, after_snmp) >= 0 && strcmp(after_snmp, "enable") != 0);
}

/* The word may have run into the one before it, as in "snmpcomunity". */
static bool is_misspelt(const char *word)
{
    char single[MAX_LETTERS + 1] = "";
    size_t length = 0;

    if (ending(word, strong_words))
        return false; /* has_strong_word knows when the right spelling is innocent. */
    for (; *word; word++)
        if (*word != word[1])
            single[length++] = *word;
    for (const char *const *right = often_misspelt; *right; right++)
        for (const char *at = strchr(single, **right); at; at = strchr(at + 1, **right))
            if (words_count_typos(at, *right) <= 1)
                return true;
    return false;
}

/* Each word is judged alone, since "telecom_unit" would otherwise be close to "community". */
static bool has_misspelt_word(const char *name)
{
    while (*name) {
        char word[MAX_LETTERS + 1];
        size_t length = 0;

        for (; isascii(*name) && isalpha((unsigned char)*name); name++)
            if (length < MAX_LETTERS)
                word[length++] = (char)tolower((unsigned char)*name);
        word[length] = '\0';
        if (is_misspelt(word))
            return true;
        if (*name)
            name++;
    }
    return false;
}

bool secret_name(const char *name)
{
    char letters[MAX_LETTERS + 1];
    size_t length = 0;

    if (has_misspelt_word(name))
        return true;

    /* A remark in brackets, as in "API key (read only)", is judged as a name of its own. */
    for (; *name && length < MAX_LETTERS && !(length && *name == '('); name++)
        if (isascii(*name) && isalpha((unsigned char)*name))
            letters[length++] = (char)tolower((unsigned char)*name);
    letters[length] = '\0';
    if (*name == '(' && !strchr(name + 1, '(') && secret_name(name + 1))
        return true;

    size_t innocent = ending(letters, innocent_endings);

    letters[length - innocent] = '\0';
    if (has_strong_word(letters) || (!innocent && is_whole_name(letters)))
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
