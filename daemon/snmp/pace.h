/* pace.h: learns how long an agent takes to answer. All times are in milliseconds.
 *
 * The model is a latency for each request, plus a cost for each varbind of the reply. An OLT must
 * ask an ONU over the fibre for each optical value, so measurements have a cost of their own. */
#ifndef PACE_H
#define PACE_H
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum pace_class { PACE_QUICK, PACE_SLOW, PACE_CLASSES };

/* What is kept from one walk to the next. A zeroed struct suits a new agent. */
struct pace {
    float latency;
    float cost[PACE_CLASSES]; /* The highest cost of a varbind in recent walks. */
    bool has_latency;
    bool
        settled; /* The agent's tables have been read to their end, and no walk has failed since. */
};

/* The varbinds of a request or a reply, by what they cost. */
struct load {
    size_t quick;  /* In columns of states and identities. */
    size_t slow;   /* In columns of measurements. */
    size_t beyond; /* Past the end of their column. They may lie in any table, so may be slow. */
};

/* The measurements of one walk. */
struct pacer {
    struct pace *pace;
    float budget;               /* How long the varbinds of one request should take at most. */
    float least_latency;        /* INFINITY until it has been measured. */
    float recent[PACE_CLASSES]; /* Rises at once with a slow reply, and falls with quick ones. */
    float peak[PACE_CLASSES];   /* Negative until the class has been measured. */
    float last_slow[2];         /* The costs in the last two replies that had measurements. */
    bool has_slow_reply;
};

/* Starts the measurements of a walk. `timeout` is the configured one. */
struct pacer pacer_start(struct pace *pace, int64_t timeout);

/* Takes the time that a request has taken. */
void pacer_learn(struct pacer *pacer, struct load load, int64_t elapsed);

/* Lets the kept costs fall towards those of this walk. `read_everything` says that the walk has
 * read the agent's tables, and has left out no column of measurements. */
void pacer_finish(struct pacer *pacer, bool read_everything);

/* Returns true if this many varbinds of any kind fit in the budget. */
bool pacer_allows(const struct pacer *pacer, size_t varbinds);

/* Returns how long the agent may be expected to take for a request, at its slowest. */
int64_t pacer_worst_case(const struct pacer *pacer, struct load load);

/* Returns the cost of a measurement that the last two replies agree on. One slow reply may have
 * been an accident. */
float pacer_sustained_cost(const struct pacer *pacer);

#endif
