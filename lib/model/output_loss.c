#include "model/output_loss.h"

#include <stdlib.h>

#include "base/alloc.h"
#include "model/signs.h"
#include "model/stats.h"
#include "model/steps.h"

/* The output has fallen if it is this many dB lower, and this many standard deviations. */
#define MIN_OUTPUT_LOSS 0.5
#define OUTPUT_LOSS_Z 6.0

/* Readings that differ by no more than this count as the same. */
#define SAME_CURRENT 0.01    /* as a fraction */
#define SAME_POWER 0.2       /* dB */
#define SAME_TEMPERATURE 5.0 /* kelvin */

/* Noise can feign a fall of the current by this many standard deviations. An uncooled laser's
 * current also has the errors of a large correction for the temperature. */
#define CURRENT_Z 3.0
#define UNCOOLED_CURRENT_Z 6.0

/* Even at the lightest load, this share of the current is proportional to the output. That bounds
 * the fall of the output that a lower current can explain. */
#define MIN_LOAD_SHARE 0.1

/* An uncooled laser's output follows its temperature by up to this many dB. */
#define TRACKING_ERROR 1.0

/* The samples are compared by the medians of blocks of this many. */
enum { BLOCK = 5 };

/* A median is NAN unless most samples of the block have that reading. */
struct block {
    double log_current, temperature, output, input;
};

static double median_of_most(double values[BLOCK])
{
    size_t n = 0;

    for (size_t i = 0; i < BLOCK; i++)
        if (!isnan(values[i]))
            values[n++] = values[i];
    return 2 * n > BLOCK ? stats_median(values, n) : NAN;
}

static struct block block_of(const struct sample *samples)
{
    double current[BLOCK], temperature[BLOCK], output[BLOCK], input[BLOCK];

    for (size_t i = 0; i < BLOCK; i++) {
        current[i] = samples[i].current;
        temperature[i] = sample_sound_temperature(samples[i].temperature);
        output[i] = sample_sound_power(samples[i].output_power);
        input[i] = sample_sound_power(samples[i].input_power);
    }
    return (struct block){ log(median_of_most(current)), median_of_most(temperature),
                           median_of_most(output), median_of_most(input) };
}

/* Returns the blocks that have an output, newest first, with their currents corrected for the
 * temperature. The caller frees them. */
static struct block *make_blocks(const struct sample *samples, size_t n, double per_kelvin,
                                 size_t *count)
{
    struct block *blocks = xcalloc(n / BLOCK + 1, sizeof *blocks);
    double reference = NAN;

    *count = 0;
    for (size_t end = n; end >= BLOCK; end -= BLOCK) {
        struct block block = block_of(samples + end - BLOCK);

        if (isnan(reference))
            reference = block.temperature;
        if (!isnan(block.temperature))
            block.log_current -= per_kelvin * (block.temperature - reference);
        if (!isnan(block.output))
            blocks[(*count)++] = block;
    }
    return blocks;
}

/* Returns the largest loss from an older block to the first one. The deepest falls of the current
 * and of the input in between count against that loss, even if they have been made up since. The
 * output may have been lowered on purpose at that time. */
static double largest_loss(const struct block *blocks, size_t count, double current_error)
{
    struct block least = blocks[0];
    double eased = 0;
    double by_input = 0;
    double loss = 0;

    for (const struct block *then = blocks + 1; then < blocks + count; then++) {
        least.log_current = fmin(least.log_current, then->log_current);
        least.input = fmin(least.input, then->input);
        if (then->log_current - least.log_current > SAME_CURRENT)
            eased = fmax(eased, then->log_current - least.log_current - current_error);
        by_input = fmax(by_input, then->input - least.input);

        /* Whatever came before so large a fall of the current belongs to another load. */
        if (eased >= MIN_LOAD_SHARE)
            break;
        if (!(fabs(then->temperature - blocks[0].temperature) > SAME_TEMPERATURE))
            loss = fmax(loss, then->output - blocks[0].output - by_input +
                                  10 * log10(1 - eased / MIN_LOAD_SHARE));
    }
    return loss;
}

static double output_noise(const struct sample *samples, size_t n)
{
    struct level_series series = { .level = xcalloc(n, sizeof(double)) };

    for (size_t i = 0; i < n; i++)
        if (!isnan(sample_sound_power(samples[i].output_power)))
            series.level[series.n++] = samples[i].output_power;

    double noise = steps_noise(&series);

    free(series.level);
    return noise;
}

double output_loss_find(const struct sample *samples, size_t n, const struct ageing *ageing,
                        bool standing)
{
    const struct meters *meters = &ageing->meters;

    if (!meters->has_output)
        return 0;

    size_t count;
    struct block *blocks = make_blocks(samples, n, ageing->response.mean[TERM_TEMPERATURE], &count);
    double current_error = (meters->is_pump ? CURRENT_Z : UNCOOLED_CURRENT_Z) * ageing->noise;
    double loss = largest_loss(blocks, count, current_error);
    size_t onset = 0;

    /* What the current or the input did after the output had fallen does not explain the fall. */
    while (onset + 1 < count && blocks[onset + 1].output <= blocks[0].output + SAME_POWER)
        onset++;
    loss = fmax(loss, largest_loss(blocks + onset, count - onset, current_error));
    free(blocks);

    double needed = signs_share_needed(standing) * MIN_OUTPUT_LOSS;

    if (meters->is_uncooled && !meters->has_temperature)
        needed += TRACKING_ERROR;

    /* The loss is rounded, so that a fall of five tenths is not lost to binary fractions. */
    loss = round(100 * loss) / 100;
    return loss >= needed && loss > OUTPUT_LOSS_Z * output_noise(samples, n) ? loss : 0;
}
