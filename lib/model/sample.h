/* sample.h: one reading of a laser, or the mean of one day's readings. */
#ifndef SAMPLE_H
#define SAMPLE_H

struct sample {
    double hours; /* The time, counted from any fixed moment. */
    double current;

    /* The operating conditions. Each is NAN if it was not measured. */
    double temperature;  /* Celsius */
    double output_power; /* dBm */
    double input_power;  /* dBm */
};

#endif
