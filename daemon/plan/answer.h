/* answer.h: makes the plan from a brief, and writes it out. It may run on any thread. */
#ifndef ANSWER_H
#define ANSWER_H
#include "plan/input.h"

/* All strategies side by side, and the chosen one in full. */
void answer_json(struct plan_input *input, enum strategy chosen, struct buf *out);

/* One row for each swap. */
void answer_csv(struct plan_input *input, enum strategy chosen, struct buf *out);

#endif
