/* columns.h: reads a file's rows into records, and its descriptions into the manifest. */
#ifndef COLUMNS_H
#define COLUMNS_H
#include "import/manifest.h"
#include "store/stage.h"

int columns_read(struct manifest *manifest, struct stage *stage, struct diag *err);

#endif
