#include "http/page.h"

#include <math.h>
#include <openssl/crypto.h>
#include <string.h>

#include "text/number.h"

enum { DEFAULT_LIMIT = 100, MOST_LIMIT = 10000, ITEMS_AT_ONCE = 32 };

struct page {
    struct call *call;
    int direction;
    struct page_item after; /* its id is NULL on the first page */
    struct page_item *heap; /* the best so far, with the worst of them on top */
    size_t n, limit, total, remaining, written;
    const char *next;
    page_renderer *render;
};

static int compare(const void *left, const void *right, void *page)
{
    const struct page_item *a = left, *b = right;
    bool a_unknown = isnan(a->number) || !a->text, b_unknown = isnan(b->number) || !b->text;
    int order = (a->number > b->number) - (a->number < b->number);

    if (a_unknown != b_unknown)
        return a_unknown - b_unknown;
    if (!order && !a_unknown)
        order = strverscmp(a->text, b->text);
    return order ? order * ((struct page *)page)->direction : strverscmp(a->id, b->id);
}

/* A cursor is, in hexadecimal: the number, "+" and the text or else "-", and the id. A NUL ends
 * each of the three. */
static const char *write_cursor(struct arena *arena, const struct page_item *item)
{
    struct buf plain = { 0 };

    buf_printf(&plain, "%a%c%c%s%c%s", item->number, 0, item->text ? '+' : '-',
               item->text ? item->text : "", 0, item->id);

    char *cursor = arena_alloc(arena, plain.length + 1, 2);

    OPENSSL_buf2hexstr_ex(cursor, 2 * plain.length + 1, NULL, (unsigned char *)plain.data,
                          plain.length, '\0');
    buf_free(&plain);
    return cursor;
}

static bool read_cursor(struct arena *arena, const char *cursor, struct page_item *item)
{
    size_t length = strlen(cursor) / 2;
    char *plain = arena_alloc(arena, length + 3, 1), *end;

    if (!OPENSSL_hexstr2buf_ex((unsigned char *)plain, length, NULL, cursor, '\0'))
        return false;
    item->number = strtod(plain, &end);
    if (end == plain || *end || (end[1] != '+' && end[1] != '-'))
        return false;
    item->text = end[1] == '+' ? end + 2 : NULL;
    item->id = end + 2 + strlen(end + 2) + 1;
    return *item->id;
}

struct page *page_start(struct call *call, bool descending)
{
    struct page *page = ARENA_NEW(&call->arena, struct page, 1);
    const char *limit = call_argument(call, "limit"), *cursor = call_argument(call, "cursor");
    double count = DEFAULT_LIMIT;

    if (limit && (!number_parse(limit, &count) || count < 1 || count > MOST_LIMIT ||
                  count != floor(count))) {
        call_fail(call, 400, "limit is \"%.40s\"; use a whole number from 1 to %d", limit,
                  MOST_LIMIT);
        return NULL;
    }
    if (cursor && !read_cursor(&call->arena, cursor, &page->after)) {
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

void page_offer(struct page *page, struct page_item item)
{
    struct page_item *heap = page->heap;
    size_t at = 0;

    page->total++;
    if (page->after.id && compare(&item, &page->after, page) <= 0)
        return;
    page->remaining++;
    if (page->n < page->limit) {
        for (at = page->n++; at > 0 && compare(&heap[(at - 1) / 2], &item, page) < 0;
             at = (at - 1) / 2)
            heap[at] = heap[(at - 1) / 2];
    } else if (compare(&item, &heap[0], page) < 0) {
        for (size_t child; (child = 2 * at + 1) < page->n; at = child) {
            child += child + 1 < page->n && compare(&heap[child], &heap[child + 1], page) < 0;
            if (compare(&item, &heap[child], page) >= 0)
                break;
            heap[at] = heap[child];
        }
    } else {
        return;
    }
    heap[at] = item;
}

static bool produce(struct call *call, struct buf *out)
{
    struct page *page = call->production;

    for (size_t i = 0; i < ITEMS_AT_ONCE && page->written < page->n; i++, page->written++) {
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
        page->next = write_cursor(&call->arena, &page->heap[page->n - 1]);
    page->render = render;
    buf_printf(&call->answer, "{\"%s\":[", name);
    call->producer = produce;
    call->production = page;
}
