/* sample.h: one reading of a laser, or the mean of one day's readings. */
#ifndef SAMPLE_H
#define SAMPLE_H
#include <math.h>

/* Below this output, in dBm, a laser gives no light. Many meters show -40 dBm for that. */
#define DARK_OUTPUT (-35.0)

struct sample {
    double hours; /* The time, counted from any fixed moment. */
    double current;

    /* The operating conditions. Each is NAN if it was not measured. */
    double temperature;  /* Celsius */
    double output_power; /* dBm */
    double input_power;  /* dBm */
};

/* A condition outside its physical range is a marker or a glitch. These functions return NAN for
 * such a value, so that it counts as not measured. */
static inline double sample_sound_temperature(double celsius)
{
    return celsius >= -60 && celsius <= 150 ? celsius : NAN;
}

static inline double sample_sound_power(double dbm)
{
    return dbm >= -60 && dbm <= 40 ? dbm : NAN;
}

#endif
