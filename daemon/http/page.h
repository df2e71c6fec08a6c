/* page.h: one sorted page of a list, picked in one pass and written as the client reads it.
 *
 * A cursor holds the last item's place in the order, not its number, so items that come or go
 * between two pages do not shift the rest. */
#ifndef PAGE_H
#define PAGE_H
#include "http/call.h"

#define PAGE_ARGUMENTS "limit", "cursor"

/* Sorted by number, then text, then id. A NAN or a NULL text comes last in either direction. */
struct page_item {
    double number;
    const char *text, *id;
    void *object;
};

struct page;

typedef json_t *page_renderer(struct call *call, void *object);

/* Reads `limit` and `cursor`. Answers 400 and gives NULL if they are wrong. */
struct page *page_start(struct call *call, bool descending);
void page_offer(struct page *page, struct page_item item);

/* Answers {NAME: [...], "total": N, "next": CURSOR}. The objects must outlive the call. */
void page_answer(struct page *page, const char *name, page_renderer *render);

#endif
