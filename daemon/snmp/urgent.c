#include "snmp/urgent.h"

/* An urgent read waits this long. The history has one state for each unit and millisecond, so an
 * answer in the same millisecond as a trap would replace the state that the trap reported. */
#define URGENT_DELAY_MS 5

/* For more devices than this, one walk of all the states costs less than reading each. */
enum { MAX_READ_SINGLY = 16 };

bool urgent_is_pending(const struct urgent *urgent)
{
    return urgent->all || urgent->devices.n > 0;
}

bool urgent_has(const struct urgent *urgent, const struct device *device)
{
    VEC_EACH (entry, urgent->devices)
        if (*entry == device)
            return true;
    return false;
}

void urgent_add(struct urgent *urgent, struct device *device, int64_t now)
{
    if (!urgent_is_pending(urgent))
        urgent->due = now + URGENT_DELAY_MS;
    if (!device)
        urgent->all = true;
    else if (!urgent_has(urgent, device))
        VEC_PUSH(urgent->devices, device);
}

struct device *urgent_take_one(struct urgent *urgent)
{
    if (urgent->all || urgent->devices.n == 0 || urgent->devices.n > MAX_READ_SINGLY)
        return NULL;

    struct device *device = urgent->devices.at[0];

    urgent->devices.n--;
    urgent->devices.at[0] = urgent->devices.at[urgent->devices.n];
    return device;
}

void urgent_clear(struct urgent *urgent)
{
    urgent->devices.n = 0;
    urgent->all = false;
}

void urgent_plan_reread(struct urgent *urgent, struct device *device, int64_t due)
{
    VEC_PUSH(urgent->rereads, (struct reread){ device, due });
}

void urgent_cancel_reread(struct urgent *urgent, const struct device *device)
{
    size_t kept = 0;

    VEC_EACH (reread, urgent->rereads)
        if (device && reread->device != device)
            urgent->rereads.at[kept++] = *reread;
    urgent->rereads.n = kept;
}

void urgent_promote_rereads(struct urgent *urgent, int64_t now)
{
    size_t kept = 0;

    VEC_EACH (reread, urgent->rereads) {
        if (reread->due <= now && urgent->devices.n < MAX_READ_SINGLY)
            urgent_add(urgent, reread->device, now);
        else
            urgent->rereads.at[kept++] = *reread;
    }
    urgent->rereads.n = kept;
}

void urgent_free(struct urgent *urgent)
{
    VEC_FREE(urgent->devices);
    VEC_FREE(urgent->rereads);
}
