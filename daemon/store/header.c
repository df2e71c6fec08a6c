/* The offsets are those of SQLite's document "Database File Format". */
#include "store/header.h"

#include <arpa/inet.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#define MAGIC "SQLite format 3"

enum { WRITE_VERSION_OFFSET = 18, WRITE_VERSION_WAL = 2, APPLICATION_ID_OFFSET = 68 };

struct header header_read(const char *path)
{
    struct header header = { 0 };
    struct stat status;
    uint32_t application;
    char bytes[APPLICATION_ID_OFFSET + sizeof application];
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;

    if (!file)
        return header;
    if (fread(bytes, sizeof bytes, 1, file) == 1 && memcmp(bytes, MAGIC, sizeof MAGIC) == 0) {
        memcpy(&application, bytes + APPLICATION_ID_OFFSET, sizeof application);
        header.is_sqlite = true;
        header.is_lifetimed = ntohl(application) == APPLICATION_ID;
        header.is_backup = header.is_lifetimed && bytes[WRITE_VERSION_OFFSET] != WRITE_VERSION_WAL;
    }
    fclose(file);
    return header;
}
