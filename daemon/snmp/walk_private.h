/* walk_private.h: the insides of a walk.
 *
 * Each requested column has a cursor. A request names the last row of several unfinished cursors,
 * and the reply advances them.
 *
 *   walk.c          runs the walk, and stores the replies
 *   walk_request.c  sizes each request, and its timeout, by the agent's pace
 *   walk_faults.c   finds out why a request has failed
 *   walk_skip.c     steps over the rows that an agent cannot return
 *   walk_verify.c   checks with GetNext what GetBulk has claimed */
#ifndef WALK_PRIVATE_H
#define WALK_PRIVATE_H
#include "snmp/walk.h"

/* The order in which columns are walked, so that a walk which stops early has what matters most.
 * Single values must come first, because GetBulk takes its non-repeaters from the front. */
enum priority { PRIORITY_SINGLE, PRIORITY_STATE, PRIORITY_IDENTITY, PRIORITY_OTHER, PRIORITIES };

/* What GetBulk has claimed about a cursor's next row, and GetNext must confirm. */
enum claim { CLAIM_NONE, CLAIM_END, CLAIM_OUT_OF_ORDER, CLAIM_NO_VALUE };

/* The progress of the walk in one column. Its position is the column's last cell. */
struct cursor {
    struct walk_table_column *column;
    enum priority priority;
    size_t checkpoint; /* The cell that is_looping() compares new rows with. */
    bool finished;     /* The column has ended or failed. */
    bool has_rows;     /* The agent has returned a row. Other cells stand for skipped rows. */
    uint8_t stride;    /* If not 0, a limit on max-repetitions, which doubles with each reply. */
    char *error;       /* The column's first error, or NULL. */

    enum claim claim;
    uint64_t claimed_name; /* A hash of the row's name. */

    /* For walk_faults.c. */
    bool suspect;       /* It may have made a request fail, so it is asked for alone, and first. */
    bool maybe_dropped; /* Its first row got no reply. That row may hang, or the whole column. */
    uint8_t timeouts;   /* How many of its rows have got no reply. */

    /* For walk_skip.c. */
    bool stuck;        /* The column has failed at a row that may be skipped later. */
    bool timed_out;    /* That failure was a timeout, and not an error-status. */
    bool alone;        /* It has just skipped a row, so it shares no request. */
    bool checking;     /* A GetRequest must show whether the column has the row that was skipped. */
    bool has_bad_row;  /* Such a check has shown that the column has a row that fails. */
    bool borrowed;     /* It has skipped to an index from another MIB table. */
    uint8_t lacked;    /* How many skipped rows the column turned out not to have. */
    uint16_t bad_rows; /* How many rows it has skipped since the last good one. */
};

/* What the request in flight is for. */
enum purpose { PURPOSE_ROWS, PURPOSE_SIGN_OF_LIFE, PURPOSE_AUDIT };

/* The last request for rows that got no reply. Its cursors are still in walk.requested. */
struct lost_request {
    size_t n_names; /* 0 if there is no such request. */
    struct bulk_size size;
    struct load load;
    bool was_repeated; /* It was also lost when it was sent again, as a GetNextRequest or a Get. */
    int64_t sent_at;   /* Monotonic. */
};

struct walk {
    struct peer *peer;
    struct walk_table *table;
    struct habits *habits;
    struct bulk_size limit; /* A working copy of habits.limit, saved only if the walk succeeds. */
    struct pacer pacer;
    walk_done *done;
    walk_preview *preview; /* NULL if none is wanted, or once it has been called. */
    void *context;

    size_t first_open; /* Every cursor before this position is finished. */
    enum purpose purpose;
    struct request request;
    struct load load; /* The most that the request can cost. */
    struct patience patience;
    struct cursor *requested[REQUEST_MAX_VARBINDS]; /* The cursor for each name in the request. */
    VEC(uint32_t) arcs;                             /* The storage for the request's names. */

    bool follows_reply; /* The agent answered an earlier walk just before this one began. */
    bool answered;      /* At least one reply has come. */
    unsigned dropped_tiers;

    /* For walk_faults.c. */
    struct lost_request lost;
    struct oid answered_name; /* A column for which this walk has had a reply, or empty. */
    bool tries_other_name;    /* The usual sign of life got no reply, so a column is tried. */
    bool repeats_lost;        /* The request repeats the lost one, with one repetition. */
    size_t suspects;          /* How many cursors are suspect. */
    size_t suspected;         /* The size of their request, or 0 once one has proved to be bad. */
    unsigned doubtful_signs;  /* How many signs of life came late, or only after a retry. */

    /* For walk_verify.c. */
    bool needs_audit; /* GetBulk has returned rows, which have not been checked for gaps. */
    bool bulk_is_faulty;
    size_t audited_cells[REQUEST_MAX_VARBINDS]; /* The cell that each name should lead to. */

    size_t n_cursors;
    struct cursor cursors[]; /* In order of priority. */
};

static inline const char *walk_agent_name(const struct walk *walk)
{
    return peer_config(walk->peer)->name;
}

/* Returns the index that comes before the cell at this position. */
static inline struct oid walk_index_before(const struct walk *walk,
                                           const struct walk_table_column *column, size_t position)
{
    if (!position)
        return column->index_prefix;
    return walk_table_index(walk->table, &column->cells.at[position - 1]);
}

/* Returns the index that the walk of a column continues from. */
static inline struct oid walk_last_index(const struct walk *walk,
                                         const struct walk_table_column *column)
{
    return walk_index_before(walk, column, column->cells.n);
}

static inline bool walk_is_slow_column(const struct cursor *cursor)
{
    return cursor->column->column->tiers & TIER_CURRENT;
}

/* Returns true if two columns belong to one MIB table: their OIDs differ only in the last arc. */
static inline bool walk_same_table(const struct column *a, const struct column *b)
{
    return a->oid.n == b->oid.n && oid_starts_with(a->oid, oid_head(b->oid, b->oid.n - 1));
}

/* walk.c */

/* Ends a column that has been read to its end. */
void walk_complete_column(struct cursor *cursor);

/* Stops the walk of a column, whose coverage stays partial. The other columns continue. */
void walk_fail_column(struct walk *walk, struct cursor *cursor, const char *cause);

/* walk_request.c */

/* Builds the next request for rows, and its patience. There must be an unfinished cursor. */
void walk_build_request(struct walk *walk);

/* Builds a GetNextRequest for `n` names, each of which is a column followed by an index. */
void walk_build_next(struct walk *walk, const struct oid *columns, const struct oid *indexes,
                     size_t n);

/* Returns the size of the request. Its varbinds are N + M * R in RFC 3416, section 4.2.3. */
struct bulk_size walk_request_size(const struct request *request);

/* Returns how long a single quick value may take before the agent counts as busy or silent. */
int64_t walk_short_timeout(const struct walk *walk);

/* Returns true if the agent has answered just now, and may be slower than is known. */
bool walk_may_be_busy(const struct walk *walk);

/* walk_faults.c */

/* Finishes the cursor if the agent is known to drop its column, or has it retried alone. */
void walk_recall_dropped(struct walk *walk, struct cursor *cursor);

/* Treats the cursor's column as absent, and remembers that the agent drops it. */
void walk_drop_column(struct walk *walk, struct cursor *cursor);

/* Has the cursor asked for alone, before any other. */
void walk_suspect(struct walk *walk, struct cursor *cursor);

/* Builds a request that any living agent answers at once. */
void walk_build_sign_of_life(struct walk *walk);

/* Handles the reply to that request. */
void walk_take_sign_of_life(struct walk *walk, const struct outcome *outcome);

/* Learns from a request for rows that has been answered with varbinds. */
void walk_note_success(struct walk *walk, const struct outcome *outcome);

/* Handles a reply that has an error-status, or no varbinds. */
void walk_take_error(struct walk *walk, const struct reply *reply);

/* Handles a timeout. Returns false if the agent is silent, and the walk must be given up. */
bool walk_take_timeout(struct walk *walk, const struct outcome *outcome);

/* walk_skip.c */

/* Reopens each stuck cursor after its bad row, if the other columns show which row that is. */
void walk_skip_bad_rows(struct walk *walk);

/* Takes the answer for a cursor that is `checking`. `value` is NULL if the request has failed. */
void walk_take_check(struct walk *walk, struct cursor *cursor, const struct value *value);

/* Removes the cells of skipped rows that the column does not have, or may not have. */
void walk_tidy_skipped_rows(struct cursor *cursor);

/* walk_verify.c */

/* Sets the cursor's claim, and returns true, if a varbind from GetBulk must not be believed yet.
 * `index` is empty if the varbind ends the column. */
bool walk_doubt(struct walk *walk, struct cursor *cursor, struct oid index,
                const struct varbind *varbind, bool looping);

/* Compares a varbind from GetNext with the cursor's claim, and clears the claim. */
void walk_settle_claim(struct walk *walk, struct cursor *cursor, struct oid index,
                       const struct value *value);

/* Builds a request that looks for rows which GetBulk has left out. Returns false if none can be. */
bool walk_build_audit(struct walk *walk);
void walk_take_audit(struct walk *walk, const struct reply *reply);

#endif
