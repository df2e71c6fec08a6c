#include "alarm/config_alarm.h"

enum { MAX_MODELS_SHOWN = 3 };

static void describe_refusal(const char *error, struct buf *cause, struct buf *text)
{
    buf_printf(cause, "refused: %s;", error);
    buf_printf(text,
               "A reload was refused, so the old config stays in force. Correct the fault, check "
               "with `lifetimed --check`, and reload again. The fault is: %s",
               error);
}

static void describe_lost_agents(const struct config_losses *losses, struct buf *cause,
                                 struct buf *text)
{
    buf_printf(cause, "agents: %zu of %zu;", losses->agents, losses->agents_before);
    buf_printf(text,
               "The number of agents in the config fell from %zu to %zu, and the others are no "
               "longer monitored. If an inventory was cut short, restore it and reload. ",
               losses->agents_before, losses->agents);
}

static void describe_lost_models(const struct config_losses *losses, struct buf *cause,
                                 struct buf *text)
{
    for (size_t i = 0; i < losses->models.n; i++) {
        const struct lost_model *lost = &losses->models.at[i];

        buf_printf(cause, "model: %s;", lost->name);
        if (i >= MAX_MODELS_SHOWN)
            continue;
        buf_printf(text, "The model \"%s\" was removed from the config while %s", lost->name,
                   lost->example);
        if (lost->devices > 1)
            buf_printf(text, " and %zu more", lost->devices - 1);
        buf_puts(text, " used it. ");
    }
    if (losses->models.n > MAX_MODELS_SHOWN)
        buf_printf(text, "So were %zu more. ", losses->models.n - MAX_MODELS_SHOWN);
    buf_puts(text, "A removed model's limits no longer apply, so alarms may have cleared. Define "
                   "the model again and reload. ");
}

static bool has_losses(const struct config_losses *losses)
{
    return losses->agents_before > 0 || losses->models.n > 0;
}

void config_alarm_review(struct alarms *alarms, const struct config_faults *faults, int64_t now)
{
    const struct config_losses *losses = &faults->losses;
    struct buf cause = { 0 };
    struct buf text = { 0 };

    if (losses->agents_before > 0)
        describe_lost_agents(losses, &cause, &text);
    if (losses->models.n > 0)
        describe_lost_models(losses, &cause, &text);
    if (has_losses(losses))
        buf_puts(&text,
                 "If the change is meant, accept it with `lifetimectl close` on this alarm.");
    if (diag_failed(&faults->reload_error)) {
        buf_puts(&text, text.length ? " " : "");
        describe_refusal(faults->reload_error.text, &cause, &text);
    }
    alarms_set_own(alarms, ALARM_CONFIG, cause.data, buf_text(&text), now);
    buf_free(&cause);
    buf_free(&text);
}

void config_alarm_accept(struct alarms *alarms, struct config_faults *faults, int64_t now)
{
    if (!has_losses(&faults->losses))
        return;
    config_losses_accept(&faults->losses, alarms->fleet, now);
    config_alarm_review(alarms, faults, now);
}
