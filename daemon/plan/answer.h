/* answer.h: makes the replacement plan, and writes it as JSON or CSV. These functions use nothing
 * but their input, so they may run on any thread. Both sort the input's units. */
#ifndef ANSWER_H
#define ANSWER_H
#include "plan/input.h"

/* Appends the totals of every strategy, and the visits, tours and spares of the chosen one. */
void answer_json(struct plan_input *input, enum strategy chosen, struct buf *out);

/* Appends a header, and one row for each swap of the chosen strategy. */
void answer_csv(struct plan_input *input, enum strategy chosen, struct buf *out);

#endif
