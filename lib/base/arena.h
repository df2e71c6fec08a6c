/* arena.h: many small allocations that are freed together. A zeroed arena is empty. */
#ifndef ARENA_H
#define ARENA_H
#include <stddef.h>

#include "base/alloc.h"

struct arena {
    struct arena_block *blocks;
};

/* Zeroed, and aligned for any type of that size. */
void *arena_alloc(struct arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
void *arena_copy(struct arena *arena, const void *items, size_t count, size_t size);
char *arena_strndup(struct arena *arena, const char *text, size_t length);
char *arena_strdup(struct arena *arena, const char *text); /* NULL for NULL */
char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2, 3);

/* Has release(object) called when the arena is freed. */
void arena_defer(struct arena *arena, void (*release)(void *), void *object);
void arena_free(struct arena *arena);

#define ARENA_NEW(arena, type, count) ((type *)arena_alloc(arena, count, sizeof(type)))

#endif
