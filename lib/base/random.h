/* random.h: repeatable pseudo-random numbers (SplitMix64) for simulations and tests.
 * Never use them for secrets. Every call advances *seed. */
#ifndef RANDOM_H
#define RANDOM_H
#include <math.h>
#include <stdint.h>

/* Returns 64 uniformly distributed bits. */
static inline uint64_t random_next(uint64_t *seed)
{
    uint64_t z = *seed += 0x9e3779b97f4a7c15;

    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
    z = (z ^ z >> 27) * 0x94d049bb133111eb;
    return z ^ z >> 31;
}

/* Returns a uniformly distributed number in [low, high), from the 53 bits that a double holds. */
static inline double random_between(uint64_t *seed, double low, double high)
{
    return low + (high - low) * (double)(random_next(seed) >> 11) * 0x1p-53;
}

/* Returns a standard normal variate, by the Box-Muller transform. */
static inline double random_normal(uint64_t *seed)
{
    double radius = sqrt(-2 * log(1 - random_between(seed, 0, 1)));

    return radius * cos(random_between(seed, 0, 2 * M_PI));
}

#endif
