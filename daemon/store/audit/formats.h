/* formats.h: the parts of events that programs read. Stored chains depend on them, so they must
 * never change. Any other event text is for people, and may be reworded.
 *
 *   type         resource                text
 *   seal         KIND/LOT/PERIOD         N rows, sha256 HEX
 *   seal         The same, /REVISION     N rows, sha256 HEX
 *   seal         event-data/FIRST/LAST   N rows, sha256 HEX
 *   seal         checksums/OCCASION      N rows, sha256 HEX
 *   start        checksums               The same, as the daemon found them after a stop.
 *   expiry       KIND/LOT/PERIOD         The text of the seal whose rows were deleted.
 *   fold         retention               The latest cut-off, as YYYY-MM-DD.
 *   revision     history                 The number of the revision.
 *   overrides    A device.               The JSON in devices.overrides.
 *   parameters   A name in `parameters`. The JSON in parameters.value.
 *   agent        An agent.               The JSON in agents.settings.
 *
 * Other events keep their facts as a JSON object in the table event_data. verify reads these keys:
 *
 *   alarm-*      type, severity, cleared, operator_state, operator_reason
 *   replaced     replacement, old_unit, new_unit, model, failed, reason
 *   renamed      device or agent (the key of its row), from
 *   rescaled     unit, laser, day, factor
 *   clock-corrected   earliest, and shifts, each with since and amount
 *
 * A `replaced` event about an agent's unnamed laser has no `replacement`, since it has no row. */
#ifndef FORMATS_H
#define FORMATS_H

#define EVENT_SEAL "seal"
#define EVENT_START "start"
#define EVENT_EXPIRY "expiry"
#define EVENT_FOLD "fold"
#define EVENT_REVISION "revision"
#define EVENT_OVERRIDES "overrides"
#define EVENT_PARAMETERS "parameters"
#define EVENT_AGENT "agent"
#define EVENT_RENAMED "renamed"
#define EVENT_RESCALED "rescaled"
#define EVENT_CLOCK_JUMPED "clock-jumped"
#define EVENT_CLOCK_ACCEPTED "clock-accepted"
#define EVENT_CLOCK_CORRECTED "clock-corrected"

/* The printf formats of a seal's text and resources. */
#define SEAL_TEXT_FORMAT "%lld rows, sha256 %s"
#define SEAL_RESOURCE_FORMAT "%s/%lld/%lld"
#define REVISED_RESOURCE_FORMAT SEAL_RESOURCE_FORMAT "/%lld"

/* Takes the place of KIND in the resource of a seal over event data. */
#define EVENT_DATA_KIND "event-data"

/* An SQL condition on `events` that finds the seals of the kind :kind. "0" is the character after
 * "/", so the range holds all resources that begin with "KIND/", and can use the index. */
#define SEALS_OF_KIND                                                                              \
    "resource > :kind || '/' AND resource < :kind || '0' AND type = '" EVENT_SEAL "'"

/* An SQL expression for the LOT in the resource of such a seal. */
#define SEAL_LOT "CAST(substr(resource, length(:kind) + 2) AS INTEGER)"

/* The resources of the events about the checksums of the tables. */
#define CHECKSUMS_RESOURCE "checksums"
#define CHECKSUMS_AT_UPGRADE CHECKSUMS_RESOURCE "/upgrade"
#define CHECKSUMS_AT_LOT CHECKSUMS_RESOURCE "/lot"
#define CHECKSUMS_AT_STOP CHECKSUMS_RESOURCE "/stop"

#define FOLD_RESOURCE "retention"
#define CLOCK_RESOURCE "lifetimed"
#define REVISION_RESOURCE "history"

#endif
