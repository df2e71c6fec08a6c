/* output_loss.h: finds an output power that has fallen although nothing asked for less light.
 *
 * That is how wear shows in a pump at its clamp, or in a laser that is driven at constant current.
 */
#ifndef OUTPUT_LOSS_H
#define OUTPUT_LOSS_H
#include "model/ageing.h"

/* Returns the dB by which the output has fallen, beyond what less current or less input explains.
 * Returns 0 if that loss is too small to count. `ageing` is the estimate from the same samples.
 * `standing` says that the previous assessment found a loss, which then needs less to stay. */
double output_loss_find(const struct sample *samples, size_t n, const struct ageing *ageing,
                        bool standing);

#endif
