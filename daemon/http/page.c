#include "http/page.h"

#include <math.h>
#include <openssl/crypto.h>
#include <string.h>

#include "text/number.h"

enum { DEFAULT_LIMIT = 100, MAX_LIMIT = 10000, ITEMS_PER_CHUNK = 32 };

struct page {
    struct call *call;
    int direction;          /* 1 for ascending, and -1 for descending. */
    struct page_item after; /* The cursor. Its id is NULL on the first page. */
    int64_t pinned_time;    /* See page_pin_time. NEVER if the order does not depend on the time. */

    /* A max-heap of the first `limit` items so far. The root is the one that sorts last. */
    struct page_item *heap;
    size_t n;
    size_t limit;

    size_t total;     /* How many items were offered. */
    size_t remaining; /* How many of those sort after the cursor. */
    size_t written;   /* How many items have been rendered. */
    const char *next; /* The cursor for the next page, or NULL. */
    page_renderer *render;
};

static bool is_unknown(const struct page_item *item)
{
    return isnan(item->number) || !item->text;
}

static int compare(const void *left, const void *right, void *context)
{
    const struct page *page = context;
    const struct page_item *a = left;
    const struct page_item *b = right;
    int order = (a->number > b->number) - (a->number < b->number);

    if (is_unknown(a) != is_unknown(b))
        return is_unknown(a) ? 1 : -1;
    if (order == 0 && !is_unknown(a))
        order = strverscmp(a->text, b->text);
    return order ? order * page->direction : strverscmp(a->id, b->id);
}

/* A cursor has three fields that are separated by NULs, and it is encoded in hexadecimal. The
 * fields are the number, the text and the id. The text has the prefix "+", and a NULL text is "-".
 * A pinned time follows as a fourth field. */
static const char *write_cursor(struct arena *arena, const struct page_item *item,
                                int64_t pinned_time)
{
    struct buf plain = { 0 };

    buf_printf(&plain, "%a%c%c%s%c%s", item->number, 0, item->text ? '+' : '-',
               item->text ? item->text : "", 0, item->id);
    if (pinned_time)
        buf_printf(&plain, "%c%lld", 0, (long long)pinned_time);

    char *cursor = arena_alloc(arena, plain.length + 1, 2);

    OPENSSL_buf2hexstr_ex(cursor, 2 * plain.length + 1, NULL, (unsigned char *)plain.data,
                          plain.length, '\0');
    buf_free(&plain);
    return cursor;
}

static bool read_cursor(struct arena *arena, const char *cursor, struct page_item *item,
                        int64_t *pinned_time)
{
    size_t length = strlen(cursor) / 2;
    /* The spare NULs end all four fields, even if the cursor is truncated. */
    char *plain = arena_alloc(arena, length + 4, 1);
    char *end;

    if (!OPENSSL_hexstr2buf_ex((unsigned char *)plain, length, NULL, cursor, '\0'))
        return false;
    item->number = strtod(plain, &end);
    if (end == plain || *end || (end[1] != '+' && end[1] != '-'))
        return false;
    item->text = end[1] == '+' ? end + 2 : NULL;
    item->id = end + 2 + strlen(end + 2) + 1;
    *pinned_time = strtoll(item->id + strlen(item->id) + 1, NULL, 10);
    return *item->id && *pinned_time >= 0;
}

struct page *page_start(struct call *call, bool descending)
{
    struct page *page = ARENA_NEW(&call->arena, struct page, 1);
    const char *limit = call_argument(call, "limit");
    const char *cursor = call_argument(call, "cursor");
    double count = DEFAULT_LIMIT;

    if (limit &&
        (!number_parse(limit, &count) || count < 1 || count > MAX_LIMIT || count != floor(count))) {
        call_fail(call, 400, "limit is \"%.40s\"; use a whole number from 1 to %d", limit,
                  MAX_LIMIT);
        return NULL;
    }
    if (cursor && !read_cursor(&call->arena, cursor, &page->after, &page->pinned_time)) {
        call_fail(
            call, 400,
            "this cursor is not one of ours; pass the \"next\" of the page before, unchanged");
        return NULL;
    }
    page->call = call;
    page->direction = descending ? -1 : 1;
    page->limit = (size_t)count;
    page->heap = ARENA_NEW(&call->arena, struct page_item, page->limit);
    return page;
}

int64_t page_pin_time(struct page *page)
{
    if (!page->pinned_time || page->pinned_time > page->call->now)
        page->pinned_time = page->call->now;
    return page->pinned_time;
}

/* Adds the item as a leaf, and sifts it up. */
static void heap_push(struct page *page, struct page_item item)
{
    struct page_item *heap = page->heap;
    size_t at = page->n++;

    while (at > 0) {
        size_t parent = (at - 1) / 2;

        if (compare(&heap[parent], &item, page) >= 0)
            break;
        heap[at] = heap[parent];
        at = parent;
    }
    heap[at] = item;
}

/* Puts the item in the root's place, and sifts it down. */
static void heap_replace_root(struct page *page, struct page_item item)
{
    struct page_item *heap = page->heap;
    size_t at = 0;

    while (2 * at + 1 < page->n) {
        size_t child = 2 * at + 1;

        if (child + 1 < page->n && compare(&heap[child], &heap[child + 1], page) < 0)
            child++;
        if (compare(&item, &heap[child], page) >= 0)
            break;
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = item;
}

void page_offer(struct page *page, struct page_item item)
{
    page->total++;
    if (page->after.id && compare(&item, &page->after, page) <= 0)
        return;
    page->remaining++;
    if (page->n < page->limit)
        heap_push(page, item);
    else if (compare(&item, &page->heap[0], page) < 0)
        heap_replace_root(page, item);
}

static bool produce(struct call *call, struct buf *out)
{
    struct page *page = call->producer_state;

    for (size_t i = 0; i < ITEMS_PER_CHUNK && page->written < page->n; i++, page->written++) {
        buf_puts(out, page->written ? ",\n" : "\n");
        json_append_to(out, page->render(call, page->heap[page->written].object));
    }
    if (page->written < page->n)
        return true;
    buf_printf(out, "],\"total\":%zu,\"next\":", page->total);
    json_append_to(out, json_of_text(page->next));
    buf_puts(out, "}\n");
    return false;
}

void page_answer(struct page *page, const char *name, page_renderer *render)
{
    struct call *call = page->call;

    qsort_r(page->heap, page->n, sizeof *page->heap, compare, page);
    if (page->remaining > page->n)
        page->next = write_cursor(&call->arena, &page->heap[page->n - 1], page->pinned_time);
    page->render = render;
    buf_printf(&call->answer, "{\"%s\":[", name);
    call->producer = produce;
    call->producer_state = page;
}
