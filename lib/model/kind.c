#include "model/kind.h"

#include <stddef.h>

const char *const kind_names[KINDS + 1] = { "edfa",        "onu",   "olt", "base-station",
                                            "transceiver", "other", NULL };
