/* Finds out why a request has failed. After a timeout, the agent is asked for a sign of life: one
 * value that it is known to answer at once.
 *
 *   No reply         The agent is down, and the walk is given up.
 *   A late reply     The agent was still working on the request. Its pace is slower than was known.
 *   A second try     The path loses requests, so no name is to blame.
 *   A prompt reply   The request was lost or dropped. It is repeated with one repetition. If that
 *                    works, and the timeouts recur, the request was too large. If that fails too,
 *                    each of its names is a suspect, and is asked for alone.
 *
 * A suspect is found bad only if it gets no reply although the requests before and after it do. A
 * column that has never had a row then counts as absent. Any other column is stuck at one row. */
#include "clock.h"
#include "log.h"
#include "snmp/walk_private.h"

enum {
    MAX_ROW_TIMEOUTS = 3,    /* How many rows of a column may be skipped after a timeout. */
    MAX_DOUBTFUL_SIGNS = 32, /* After so many late signs of life, each counts as prompt. */
    MAX_BUSY_RETRIES = 4, /* With timeouts that double, this waits 31 times the configured one. */

    /* The limit is halved at this many strikes. The loss of a request counts as one strike, or as
     * two if the agent has never answered a request of that size. */
    MAX_STRIKES = 4,
};

/* Halves the limit after a request of this size has failed. max-repetitions is reduced first. The
 * number of varbinds is reduced once the walk is down to GetNext. */
static void reduce_limit(struct walk *walk, struct bulk_size failed)
{
    if (failed.repetitions > 1)
        walk->limit.repetitions = failed.repetitions / 2;
    else
        walk->limit.varbinds = (uint8_t)MAX(failed.varbinds / 2, 1);
    log_debug(DEBUG_SNMP,
              "%s: a request for %d varbinds has failed, so the bulk limits shrink to %d "
              "varbinds and %d repetitions",
              walk_agent_name(walk), failed.varbinds, walk->limit.varbinds,
              walk->limit.repetitions);
    if (failed.repetitions > 1 && walk->limit.repetitions == 1)
        log_debug(DEBUG_SNMP, "%s: the walk falls back from GetBulk to GetNext",
                  walk_agent_name(walk));
}

/* A GetBulkRequest got no reply, although the same names then did with GetNext. */
static void add_strike(struct walk *walk, struct bulk_size lost)
{
    struct habits *habits = walk->habits;
    bool has_worked = lost.varbinds <= habits->answered.varbinds &&
                      lost.repetitions <= habits->answered.repetitions;

    habits->strikes = (uint8_t)(habits->strikes + (has_worked ? 1 : 2));
    habits->struck_varbinds = has_worked ? 0 : lost.varbinds;
    if (habits->strikes < MAX_STRIKES)
        return;
    reduce_limit(walk, lost);
    /* Unless the smaller request is answered, the limit is halved again at once. */
    habits->strikes = MAX_STRIKES;
    habits->struck_varbinds = 0;
}

static void note_bulk_answer(struct walk *walk, struct bulk_size size)
{
    struct habits *habits = walk->habits;

    habits->answered.varbinds = MAX(habits->answered.varbinds, size.varbinds);
    habits->answered.repetitions = MAX(habits->answered.repetitions, size.repetitions);
    if (habits->strikes && size.varbinds >= habits->struck_varbinds) {
        if (habits->strikes < MAX_STRIKES)
            habits->lossy = true;
        habits->strikes = 0;
    }
    walk->needs_audit = true;
}

void walk_suspect(struct walk *walk, struct cursor *cursor)
{
    walk->suspects += !cursor->suspect;
    cursor->suspect = true;
}

static void suspect_requested(struct walk *walk, size_t n_names)
{
    log_debug(DEBUG_SNMP, "%s: a request for %zu names has failed, so each is asked for alone",
              walk_agent_name(walk), n_names);
    for (size_t i = 0; i < n_names; i++)
        walk_suspect(walk, walk->requested[i]);
    walk->suspected = n_names;
}

/* If every suspect is answered alone, their request was too large. */
static void clear_suspect(struct walk *walk, struct cursor *cursor)
{
    if (!cursor->suspect)
        return;
    cursor->suspect = false;
    walk->suspects--;
    if (walk->suspects)
        return;
    if (walk->suspected > 1)
        reduce_limit(walk, (struct bulk_size){ (uint8_t)walk->suspected, 1 });
    walk->suspected = 0;
}

/* One name was the cause, and not the size of the request, so any reduction is undone. */
static void blame(struct walk *walk, struct cursor *cursor)
{
    walk->suspected = 0;
    walk->limit = walk->habits->limit;
    walk->habits->strikes = 0;
    cursor->claim = CLAIM_NONE;
    clear_suspect(walk, cursor);
}

/* Fails a column at a row that the agent cannot return. */
static void mark_stuck(struct walk *walk, struct cursor *cursor, const char *cause, bool timed_out)
{
    walk_fail_column(walk, cursor, cause);
    cursor->stuck = !cursor->column->index_prefix.n && cursor->priority != PRIORITY_SINGLE;
    cursor->timed_out = timed_out;
}

static void treat_as_absent(struct walk *walk, struct cursor *cursor)
{
    xstrset(&cursor->error, NULL);
    cursor->column->cells.n = 0;
    cursor->stuck = false;
    cursor->borrowed = false;
    walk->dropped_tiers |= cursor->column->column->tiers;
    walk_complete_column(cursor);
}

void walk_drop_column(struct walk *walk, struct cursor *cursor)
{
    struct oid column = cursor->column->column->oid;
    char text[OID_TEXT_SIZE];

    oid_format(column, text);
    log_debug(DEBUG_SNMP, "%s: the agent drops requests for %.200s, which counts as absent",
              walk_agent_name(walk), text);
    if (!cursor->column->index_prefix.n)
        habits_add_dropped(walk->habits, column, clock_monotonic());
    treat_as_absent(walk, cursor);
}

void walk_recall_dropped(struct walk *walk, struct cursor *cursor)
{
    const struct dropped_name *name =
        habits_find_dropped(walk->habits, cursor->column->column->oid);

    if (!name || cursor->column->had_rows)
        return;
    if (clock_monotonic() < name->retry_at || cursor->column->index_prefix.n)
        treat_as_absent(walk, cursor);
    else
        walk_suspect(walk, cursor);
}

/* Handles a suspect that got no reply from a living agent. */
static void take_silent_name(struct walk *walk, struct cursor *cursor)
{
    bool has_existed = cursor->has_rows || cursor->has_bad_row || cursor->column->had_rows;

    blame(walk, cursor);
    cursor->checking = false;
    mark_stuck(walk, cursor, "no answer", true);
    if (has_existed) {
        cursor->timeouts++;
        if (cursor->timeouts > MAX_ROW_TIMEOUTS)
            cursor->stuck = false;
    } else if (cursor->stuck && !cursor->maybe_dropped) {
        cursor->maybe_dropped = true; /* The second row decides. */
    } else {
        walk_drop_column(walk, cursor);
    }
}

/* Returns a column to try on an agent that ignores sysDescr. Each walk tries another one. */
static struct oid other_sign_of_life(struct walk *walk)
{
    static const uint32_t enterprises[] = { 1, 3, 6, 1, 4, 1 };
    size_t first = 0;

    while (first < walk->n_cursors && !walk->cursors[first].column->column->tiers)
        first++;
    if (first == walk->n_cursors)
        return (struct oid){ enterprises, COUNT(enterprises) };

    size_t turn = walk->habits->sign_of_life_turn++ % (walk->n_cursors - first);

    return walk->cursors[first + turn].column->column->oid;
}

static struct oid choose_sign_of_life(struct walk *walk)
{
    static const uint32_t sys_descr[] = { 1, 3, 6, 1, 2, 1, 1, 1 };
    const struct habits *habits = walk->habits;

    if (walk->tries_other_name)
        return other_sign_of_life(walk);
    if (walk->answered_name.n)
        return walk->answered_name;
    if (habits->sign_of_life.n)
        return (struct oid){ habits->sign_of_life.at, habits->sign_of_life.n };
    return (struct oid){ sys_descr, COUNT(sys_descr) };
}

void walk_build_sign_of_life(struct walk *walk)
{
    const struct poll_settings *poll = &peer_config(walk->peer)->poll;
    struct oid name = choose_sign_of_life(walk);
    int64_t needed = 2 * pacer_worst_case(&walk->pacer, (struct load){ .beyond = 1 });

    walk_build_next(walk, &name, &(struct oid){ 0 }, 1);
    walk->patience = (struct patience){ MAX(poll->timeout, needed), poll->retries, false };
    /* An agent that has ignored the first request and all its retries is probably down. */
    if (walk->tries_other_name || (walk->lost.n_names && !walk->answered && !walk->follows_reply)) {
        walk->patience.retries = 0;
    } else if (!walk->lost.n_names && walk->habits->unreachable) {
        walk->patience.retries = MAX(poll->retries - 1, 0); /* The last try is for another name. */
    } else if (walk->lost.n_names && walk_may_be_busy(walk)) {
        /* The agent answers its backlog first, and the larger that is, the longer it may take. */
        walk->patience.doubles = true;
        walk->patience.retries = 1;
        for (int n = walk->lost.size.varbinds; n > 1; n /= 2)
            walk->patience.retries = MIN(walk->patience.retries + 1, MAX_BUSY_RETRIES);
    }
}

static void remember_sign_of_life(struct walk *walk)
{
    struct oid name = walk->request.names.at[0];

    walk->habits->sign_of_life.n = 0;
    for (size_t i = 0; i < name.n; i++)
        VEC_PUSH(walk->habits->sign_of_life, name.arcs[i]);
}

/* Which values of the lost request may be slow is unknown. So its columns go on with one row, and
 * then speed up. */
static void go_on_slowly(struct walk *walk)
{
    for (size_t i = 0; i < walk->lost.n_names; i++)
        walk->requested[i]->stride = 1;
    walk->doubtful_signs++;
}

/* The lost request has kept the agent busy until now. */
static void take_backlog(struct walk *walk, const struct lost_request *lost)
{
    int64_t elapsed = clock_monotonic() - lost->sent_at;
    struct load load = { .slow = lost->load.slow };

    log_debug(DEBUG_SNMP, "%s: a request for %d varbinds has kept the agent busy for %lld ms",
              walk_agent_name(walk), lost->size.varbinds, (long long)elapsed);
    if (!load.slow)
        load.beyond = lost->size.varbinds;
    if (!load.slow && lost->size.repetitions == 1 && !lost->load.beyond)
        load = lost->load;
    pacer_learn(&walk->pacer, load, elapsed);
    go_on_slowly(walk);
}

void walk_take_sign_of_life(struct walk *walk, const struct outcome *outcome)
{
    const struct lost_request *lost = &walk->lost;

    if (walk->tries_other_name)
        remember_sign_of_life(walk);
    walk->tries_other_name = false;
    if (!lost->n_names)
        return;
    if (outcome->waited > walk_short_timeout(walk) && walk->doubtful_signs < MAX_DOUBTFUL_SIGNS) {
        take_backlog(walk, lost);
    } else if (outcome->retried && walk->doubtful_signs < MAX_DOUBTFUL_SIGNS) {
        /* The sign of life was lost too, or else a backlog ended just as it was sent again. */
        go_on_slowly(walk);
    } else if (walk->requested[0]->suspect) {
        take_silent_name(walk, walk->requested[0]);
    } else if (lost->was_repeated) {
        suspect_requested(walk, lost->n_names);
    } else {
        walk->repeats_lost = true;
    }
}

bool walk_take_timeout(struct walk *walk, const struct outcome *outcome)
{
    if (walk->purpose == PURPOSE_SIGN_OF_LIFE) {
        /* An agent that has just fallen silent is most likely down. The next walk tries more. */
        bool fell_silent = !walk->answered && !walk->follows_reply && walk->habits->heard_at &&
                           !walk->habits->unreachable;

        if (walk->tries_other_name || walk->answered_name.n || fell_silent)
            return false;
        walk->tries_other_name = true;
        return true;
    }
    walk->lost = (struct lost_request){ .n_names = walk->request.names.n,
                                        .size = walk_request_size(&walk->request),
                                        .load = walk->load,
                                        .was_repeated = outcome->retried || walk->repeats_lost,
                                        .sent_at = outcome->sent_at };
    log_debug(DEBUG_SNMP, "%s: a request for %d varbinds got no reply, so a single one is tried",
              walk_agent_name(walk), walk->lost.size.varbinds);
    walk->repeats_lost = false;
    walk->purpose = PURPOSE_SIGN_OF_LIFE;
    return true;
}

void walk_note_success(struct walk *walk, const struct outcome *outcome)
{
    const struct request *request = &walk->request;
    struct cursor *first = walk->requested[0];
    bool is_bulk = request->operation == OPERATION_BULK;

    if (walk->repeats_lost && walk->lost.size.repetitions > 1)
        add_strike(walk, walk->lost.size);
    else if (is_bulk && outcome->retried && outcome->reply->varbinds.n <= request->names.n)
        add_strike(walk, walk_request_size(request));
    else if (is_bulk)
        note_bulk_answer(walk, walk_request_size(request));
    else if (walk->repeats_lost ||
             (outcome->retried && outcome->waited <= walk_short_timeout(walk)))
        walk->habits->lossy = true;
    walk->repeats_lost = false;

    /* Only a column that was asked for from its start is known to be answered from there. */
    if (!walk->answered_name.n && request->names.at[0].n == first->column->column->oid.n &&
        first->has_rows && !walk_is_slow_column(first))
        walk->answered_name = first->column->column->oid;
    if (first->suspect)
        habits_remove_dropped(walk->habits, first->column->column->oid);
    clear_suspect(walk, first);
    for (size_t i = 0; i < request->names.n; i++) {
        struct cursor *cursor = walk->requested[i];

        if (request->operation == OPERATION_GET)
            continue;
        cursor->alone = false;
        cursor->stride = cursor->stride < MAX_VARBINDS ? (uint8_t)(2 * cursor->stride) : 0;
    }
}

void walk_take_error(struct walk *walk, const struct reply *reply)
{
    const struct request *request = &walk->request;
    bool has_error_index = reply->error_index >= 1 && reply->error_index <= request->names.n;
    struct cursor *cursor = walk->requested[has_error_index ? reply->error_index - 1 : 0];
    bool names_cursor = request->names.n == 1 || (has_error_index && reply->status != REPLY_OK &&
                                                  reply->status != REPLY_TOO_BIG);

    walk->repeats_lost = false;
    /* With repetitions, the error-index may identify the column, but not the row. */
    if (request->operation == OPERATION_BULK || (!names_cursor && reply->status == REPLY_TOO_BIG)) {
        reduce_limit(walk, walk_request_size(request));
        return;
    }
    if (!names_cursor) {
        suspect_requested(walk, request->names.n);
        return;
    }

    /* noSuchName is how SNMPv1 reports a missing row or the end of the MIB view. */
    bool is_missing = reply->status == REPLY_NO_SUCH_NAME;

    if (cursor->checking) {
        clear_suspect(walk, cursor);
        walk_take_check(walk, cursor, is_missing ? &(struct value){ .type = VALUE_ABSENT } : NULL);
    } else if (is_missing) {
        walk->suspected = 0;
        clear_suspect(walk, cursor);
        walk_complete_column(cursor);
    } else {
        blame(walk, cursor);
        cursor->maybe_dropped = false;
        mark_stuck(walk, cursor, reply->status == REPLY_OK ? "the reply was empty" : reply->error,
                   false);
    }
}
