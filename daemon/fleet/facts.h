/* facts.h: writes an import's undo log, and reads and sets the facts that the log is about. */
#ifndef FACTS_H
#define FACTS_H
#include "fleet/private.h"

#define IMPORT_ACTOR "import"

/* Where a unit is, or where it last was. */
struct whereabouts {
    struct device *position;
    bool in_place;
    int64_t moved;
};

/* The state of the fleet before a step that may move units. */
struct move_watch {
    struct unit *units[2]; /* The units that the step may move. Either may be NULL. */
    struct whereabouts before[2];
    size_t unit_count, replacement_count, placement_count;
};

/* Each enters what the running import states into its undo log. Call them before the change. */
void facts_log(struct fleet *fleet, enum fact fact, uint32_t subject, const char *name,
               const char *value);
void facts_log_time(struct fleet *fleet, enum fact fact, uint32_t subject, int64_t time);
void facts_log_reading(struct fleet *fleet, enum fact fact, uint32_t subject, float reading);

/* These two enclose a step of an import. They log the moves, the new units and the replacements. */
struct move_watch facts_watch_moves(const struct fleet *fleet, struct unit *one,
                                    struct unit *other);
void facts_log_moves(struct fleet *fleet, const struct move_watch *watch);

/* Returns the present value of the entry's fact. The text lasts until journal_clear. */
const char *facts_get(struct fleet *fleet, const struct undo_entry *entry);

/* Returns the value that the entry gives its fact, if the fact had the value `before`. */
const char *facts_apply(const struct undo_entry *entry, const char *before);

/* Gives the entry's fact a value, unless the fact is the overrides. The caller must enter the
 * change in the journal. */
void facts_set(struct fleet *fleet, const struct undo_entry *entry, const char *value);

/* Sets the entry's `before`, and has the entry stored again. */
void facts_rewrite(struct fleet *fleet, struct undo_entry *entry, const char *before);

/* Converts between numbers and values. NULL gives 0. The text lasts until journal_clear. */
int64_t facts_integer(const char *value);
const char *facts_of_integer(struct fleet *fleet, int64_t integer);

/* The position of the result is NULL if the value is NULL or makes no sense. */
struct whereabouts facts_parse_whereabouts(const struct fleet *fleet, const char *value);
struct whereabouts facts_whereabouts(const struct unit *unit);
bool facts_same_whereabouts(struct whereabouts a, struct whereabouts b);

#endif
