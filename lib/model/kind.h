/* kind.h: the kinds of device. */
#ifndef KIND_H
#define KIND_H

/* These numbers are stored in the database, so a new kind must be added last. */
enum kind { KIND_EDFA, KIND_ONU, KIND_OLT, KIND_BASE_STATION, KIND_TRANSCEIVER, KIND_OTHER, KINDS };

/* These are the names that users see. The list ends with NULL. */
extern const char *const kind_names[KINDS + 1];

#endif
