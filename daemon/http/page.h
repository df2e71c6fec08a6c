/* page.h: selects one sorted page of a list in a single pass, and streams it to the client.
 *
 * A cursor holds the sort key of the last item, and not an offset. Items that are added or removed
 * between two requests therefore do not shift the rest. */
#ifndef PAGE_H
#define PAGE_H
#include "http/call.h"

#define PAGE_ARGUMENTS "limit", "cursor"

/* Items are sorted by number, then by text, and then by id. An item with a NAN number or a NULL
 * text comes last in either direction. */
struct page_item {
    double number;
    const char *text;
    const char *id; /* Must not be empty. */
    void *object;   /* What the renderer receives. */
};

struct page;

/* Returns a new reference to the JSON for one item. */
typedef json_t *page_renderer(struct call *call, void *object);

/* Reads `limit` and `cursor`. Answers 400 and returns NULL if either is wrong. */
struct page *page_start(struct call *call, bool descending);

/* Returns the time at which the first page of this list was requested, and puts that time in the
 * next cursor. A sort key that depends on the time must be worked out for this time. Otherwise
 * items would move from one page to another while the client reads the list. */
int64_t page_pin_time(struct page *page);

/* Call this for every item of the list, in any order. The page keeps those that belong on it. */
void page_offer(struct page *page, struct page_item item);

/* Answers {NAME: [...], "total": N, "next": CURSOR}. The objects must outlive the call. */
void page_answer(struct page *page, const char *name, page_renderer *render);

#endif
