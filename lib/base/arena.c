#include "base/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Block sizes are in bytes. The maximum is a little under a power of two, so that blocks fit the
 * holes that growing arrays leave in the heap. A larger allocation gets a block of its own size. */
enum { MIN_BLOCK_SIZE = 512, MAX_BLOCK_SIZE = 16200 };

struct arena_block {
    struct arena_block *next;
    void (*release)(void *); /* NULL unless arena_defer added this block */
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

/* Each block is about twice the size of the previous block, up to the maximum. */
static size_t next_block_size(const struct arena_block *previous)
{
    if (!previous)
        return MIN_BLOCK_SIZE;
    return MIN(MIN_BLOCK_SIZE + 2 * previous->size, MAX_BLOCK_SIZE);
}

/* A type's alignment divides its size, so the lowest set bit of the size is always enough. */
static size_t alignment_for(size_t size)
{
    return size ? MIN(size & -size, alignof(max_align_t)) : 1;
}

void *arena_alloc(struct arena *arena, size_t count, size_t size)
{
    struct arena_block *block = arena->blocks;
    size_t alignment = alignment_for(size);
    size_t at = block ? (block->used + alignment - 1) & -alignment : 0;

    if (!block || at + count * size > block->size) {
        size_t block_size = next_block_size(block);

        block = add_block(arena, MAX(count * size, block_size));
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
