#include "store/trouble.h"

#include "alarm/storage_alarm.h"

#define RESTORE "Stop lifetimed and restore a backup, as lifetimed(8) describes."
#define KEEP_RUNNING "Until then new history is kept in memory only, so do not restart."

/* A new cause is notified, so each remedy has its own. */
static const char *const write_causes[FAULT_KINDS] = {
    [FAULT_FULL] = "unwritable",      [FAULT_LOCKED] = "locked",
    [FAULT_PERMISSION] = "forbidden", [FAULT_DAMAGED] = "damaged, unwritable",
    [FAULT_IO] = "I/O error",         [FAULT_DISPLACED] = "not saved",
    [FAULT_OTHER] = "refused",
};

static struct trouble_report lasting(const char *cause, char *text)
{
    return (struct trouble_report){ .cause = cause, .text = text };
}

static struct trouble_report describe_write(const struct trouble *trouble, const char *path)
{
    const struct fault *fault = &trouble->write;
    const char *cause = write_causes[fault->kind];

    if (trouble->is_lost)
        return lasting("lost",
                       xasprintf("%s %s while lifetimed was running, and the stored history cannot "
                                 "be saved. " RESTORE " Until then alarms go out, but nothing is "
                                 "stored.",
                                 path, displacement_text(trouble->displacement)));
    if (trouble->displacement != IN_PLACE)
        return lasting(cause, xasprintf("%s cannot be written: %s. Do not stop lifetimed, which "
                                        "has the only copy open. To let it save that copy, %s.",
                                        path, fault->reason, fault->remedy));
    if (fault->kind == FAULT_DAMAGED)
        return lasting(cause, xasprintf("%s is damaged, and cannot be written: %s. " RESTORE
                                        " Until then alarms go out, but nothing is stored.",
                                        path, fault->reason));

    char *text = xasprintf("%s cannot be written: %s. To fix this, %s. " KEEP_RUNNING, path,
                           fault->reason, fault->remedy);

    return (struct trouble_report){ cause, text, .may_pass = fault->kind != FAULT_PERMISSION };
}

static struct trouble_report describe_refuge(const struct trouble *trouble, const char *home,
                                             const char *path)
{
    const char *what = displacement_text(trouble->refuge_from);

    if (trouble->refuge == REFUGE_BESIDE)
        return lasting("replaced",
                       xasprintf("%s %s while lifetimed was running. That file is left alone, and "
                                 "lifetimed goes on in %s, with nothing lost. To keep this "
                                 "history, stop lifetimed, move %s to %s, and start it. Do not "
                                 "delete any -wal file. To use the "
                                 "other file instead, restart lifetimed.",
                                 home, what, path, path, home));
    return lasting("in a temporary directory",
                   xasprintf("%s %s while lifetimed was running, and cannot be saved there: %s. "
                             "lifetimed goes on in %s, which may be deleted when it stops. Run "
                             "`lifetimectl backup FILE` now; any admin token is beside that "
                             "file. Then %s, stop lifetimed, and restore the backup.",
                             home, what, trouble->refuge_fault.reason, path,
                             trouble->refuge_fault.remedy));
}

static struct trouble_report describe_damage(const struct fault *damage, const char *path)
{
    if (damage->kind == FAULT_DAMAGED)
        return lasting(CAUSE_DAMAGED,
                       xasprintf("%s is damaged: %s. Figures and exports that need the damaged "
                                 "part fail. " RESTORE,
                                 path, damage->reason));
    return lasting("unreadable", xasprintf("%s cannot be read: %s. To fix this, %s. If the error "
                                           "stays, restore a backup on another disk.",
                                           path, damage->reason, damage->remedy));
}

struct trouble_report trouble_describe(const struct trouble *trouble, const char *home,
                                       const char *path)
{
    if (trouble->write.kind)
        return describe_write(trouble, path);
    if (trouble->refuge > REFUGE_HOME)
        return describe_refuge(trouble, home, path);
    if (trouble->damage.kind)
        return describe_damage(&trouble->damage, path);
    if (trouble->permissions.kind)
        return lasting("permissions",
                       xasprintf("%s. To fix this, %s. Until then imports, exports and the next "
                                 "start may fail.",
                                 trouble->permissions.reason, trouble->permissions.remedy));
    if (!trouble->state_file.kind)
        return (struct trouble_report){ 0 };

    char *text = xasprintf("%s" STATE_SUFFIX " cannot be written: %s. To fix this, %s. The history "
                           "is safe, but a restore could leave the NMS out of step.",
                           home, trouble->state_file.reason, trouble->state_file.remedy);

    return (struct trouble_report){ "state file", text, .may_pass = true };
}

char *trouble_incident(const struct trouble *trouble, const char *home)
{
    return xasprintf("%s %s while lifetimed was running. lifetimed has saved its open copy there "
                     "again, with nothing lost. Find out what did this. To move, restore or delete "
                     "the database, stop lifetimed first.",
                     home, displacement_text(trouble->refuge_from));
}

struct fault trouble_of_failed_rescue(enum displacement displacement, bool is_lost,
                                      const struct fault *why)
{
    if (is_lost)
        return fault_new(FAULT_DISPLACED, "restore it from a backup", "it %s",
                         displacement_text(displacement));
    return fault_new(FAULT_DISPLACED, why->remedy, "it %s, and no copy can be saved: %s",
                     displacement_text(displacement), why->reason);
}
