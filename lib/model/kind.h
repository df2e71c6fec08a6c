/* kind.h: the sorts of device. The numbers are stored, so new ones go last. */
#ifndef KIND_H
#define KIND_H

enum kind { KIND_EDFA, KIND_ONU, KIND_OLT, KIND_BASE_STATION, KIND_TRANSCEIVER, KIND_OTHER, KINDS };

extern const char *const kind_names[KINDS + 1];

#endif
