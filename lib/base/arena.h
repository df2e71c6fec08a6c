/* arena.h: many small allocations that are freed together. A zeroed arena is empty. */
#ifndef ARENA_H
#define ARENA_H
#include <stddef.h>

#include "base/alloc.h"

struct arena {
    struct arena_block *blocks;
};

/* Returns zeroed memory for `count` items, aligned for any type of the given size. */
void *arena_alloc(struct arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));

/* Copies an array into the arena. Returns NULL if count is 0. */
void *arena_copy(struct arena *arena, const void *items, size_t count, size_t size);

/* Copies exactly `length` bytes and appends a NUL. */
char *arena_strndup(struct arena *arena, const char *text, size_t length);

/* Copies a string. Returns NULL if text is NULL. */
char *arena_strdup(struct arena *arena, const char *text);

/* Formats a string into the arena. */
char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

/* Registers a callback that arena_free calls as release(object). The newest is called first. */
void arena_defer(struct arena *arena, void (*release)(void *), void *object);

/* Frees every allocation. The arena is then empty, and can be used again. */
void arena_free(struct arena *arena);

#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, count, sizeof(type)))

#endif
