#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Blocks a little under a power of two fit the holes that arrays leave as they grow. */
enum { FIRST_BLOCK = 512, LARGEST_BLOCK = 16200 };

struct arena_block {
    struct arena_block *next;
    void (*release)(void *);
    void *object;
    size_t used, size;
    alignas(max_align_t) char bytes[];
};

static struct arena_block *add_block(struct arena *arena, size_t size)
{
    struct arena_block *block = xcalloc(1, sizeof *block + size);

    block->size = size;
    block->next = arena->blocks;
    arena->blocks = block;
    return block;
}

/* No type needs more alignment than the lowest bit of its size. */
void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
    struct arena_block *block = arena->blocks;
    size_t alignment = size ? MIN(size & -size, alignof(max_align_t)) : 1;
    size_t at = block ? (block->used + alignment - 1) & -alignment : 0;

    if (!block || at + count * size > block->size) {
        block = add_block(arena, MAX(count * size, MIN(FIRST_BLOCK + (block ? 2 * block->size : 0),
                                                       LARGEST_BLOCK)));
        at = 0;
    }
    block->used = at + count * size;
    return block->bytes + at;
}

void *arena_copy(struct arena *arena, const void *items, size_t count, size_t size)
{
    return count ? memcpy(arena_alloc(arena, count, size), items, count * size) : NULL;
}

char *arena_strndup(struct arena *arena, const char *text, size_t length)
{
    return memcpy(arena_alloc(arena, length + 1, 1), text, length);
}

char *arena_strdup(struct arena *arena, const char *text)
{
    return text ? arena_strndup(arena, text, strlen(text)) : NULL;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
    va_list args;

    va_start(args, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, args) + 1;
    va_end(args);

    char *text = arena_alloc(arena, size, 1);

    va_start(args, format);
    vsnprintf(text, size, format, args);
    va_end(args);
    return text;
}

void arena_defer(struct arena *arena, void (*release)(void *), void *object)
{
    struct arena_block *block = add_block(arena, 0);

    block->release = release;
    block->object = object;
}

void arena_free(struct arena *arena)
{
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;

        arena->blocks = block->next;
        if (block->release)
            block->release(block->object);
        free(block);
    }
}
