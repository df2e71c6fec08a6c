/* Tests of the containers in lib/base. */
#include "check.h"

#include <stdalign.h>
#include <stdio.h>

#include "base/timer_heap.h"
#include "base/arena.h"
#include "base/index.h"
#include "base/random.h"

enum { MANY = 2000, NAMES = 700 };

/* Finds the next timer by a linear search, as a reference for the heap. */
static size_t earliest(const struct timer_entry *list, size_t n)
{
    size_t best = 0;

    for (size_t i = 1; i < n; i++)
        if (list[i].time * MANY + (int64_t)list[i].number <
            list[best].time * MANY + (int64_t)list[best].number)
            best = i;
    return best;
}

TEST(a_timer_heap_pops_in_the_order_of_a_linear_search)
{
    static struct timer_entry list[MANY];
    timer_heap heap = { 0 };
    uint64_t seed = 1;

    for (size_t added = 0, n = 0; added < MANY || n;) {
        if (added < MANY && (!n || random_next(&seed) % 3)) {
            list[n] = (struct timer_entry){ (int64_t)(random_next(&seed) % 50), added++ };
            timer_heap_push(&heap, list[n++]);
        } else {
            size_t want = earliest(list, n);

            assert_int_equal(timer_heap_pop(&heap).number, list[want].number);
            list[want] = list[--n];
        }
        assert_int_equal(heap.n, n);
    }
    VEC_FREE(heap);
}

static const char *name_of(const void *names, uint32_t number)
{
    return ((const char(*)[16])names)[number % NAMES];
}

TEST(an_index_finds_objects_of_the_same_name_in_order)
{
    static char names[NAMES][16];
    struct index index = { 0 };

    for (int i = 0; i < NAMES; i++)
        snprintf(names[i], sizeof names[i], "onu-%d", i);
    assert_int_equal(index_find(&index, "onu-1", 0, name_of, names), 0);
    for (uint32_t number = MANY; number > 0; number--)
        index_add(&index, number, name_of, names);
    for (uint32_t number = 1; number <= MANY; number++) {
        const char *name = name_of(names, number);

        assert_int_equal(index_find(&index, name, 0, name_of, names), (number - 1) % NAMES + 1);
        assert_int_equal(index_find(&index, name, number, name_of, names),
                         number + NAMES <= MANY ? number + NAMES : 0);
    }
    assert_int_equal(index_find(&index, "onu-", 0, name_of, names), 0);
    index_free(&index);
}

TEST(an_index_finds_the_other_objects_after_some_are_removed)
{
    static char names[NAMES][16];
    struct index index = { 0 };

    for (int i = 0; i < NAMES; i++)
        snprintf(names[i], sizeof names[i], "onu-%d", i);
    for (uint32_t number = 1; number <= NAMES; number++)
        index_add(&index, number, name_of, names);
    for (uint32_t number = 1; number <= NAMES; number += 2)
        index_remove(&index, number, name_of, names);
    for (uint32_t number = 1; number <= NAMES; number++)
        assert_int_equal(index_find(&index, name_of(names, number), 0, name_of, names),
                         number % 2 ? 0 : number);
    index_free(&index);
}

TEST(arena_allocations_are_zeroed_and_do_not_overlap)
{
    static unsigned char *blocks[MANY];
    struct arena arena = { 0 };

    for (size_t i = 0; i < MANY; i++) {
        size_t size = i % 500 ? i % 97 + 1 : 100000;

        assert_int_equal(strlen(arena_strndup(&arena, "abc", i % 3)), i % 3);
        blocks[i] = arena_alloc(&arena, size / 8 + 1, sizeof(double));
        assert_int_equal((uintptr_t)blocks[i] % alignof(double), 0);
        assert_int_equal(blocks[i][0] | blocks[i][size - 1], 0);
        memset(blocks[i], (int)(i % 255) + 1, size);
    }
    for (size_t i = 0; i < MANY; i++)
        assert_int_equal(blocks[i][0], i % 255 + 1);
    arena_free(&arena);
}

SUITE(containers_suite, CASE(a_timer_heap_pops_in_the_order_of_a_linear_search),
      CASE(an_index_finds_objects_of_the_same_name_in_order),
      CASE(an_index_finds_the_other_objects_after_some_are_removed),
      CASE(arena_allocations_are_zeroed_and_do_not_overlap))
