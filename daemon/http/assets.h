/* assets.h: the files of daemon/web, which tools/embed builds into the program. */
#ifndef ASSETS_H
#define ASSETS_H
#include <stddef.h>

struct asset {
    const char *name; /* NULL in the entry that ends the list. */
    const unsigned char *bytes;
    size_t length;
};

extern const struct asset assets[];

#endif
