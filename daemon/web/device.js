// One device: what was measured, what is assumed, and what follows.
import { alarmList } from "./alarms.js";
import { change, download, get } from "./api.js";
import { afChart, breakEvenChart, currentChart, sleepChart } from "./charts.js";
import { costDetails, guessesSleep } from "./costs.js";
import { LIMITS, state } from "./devices.js";
import { address, ask, assumed, button, card, field, h, note, pairs, table, tile, tiles } from "./dom.js";
import { brief, date, duration, fixed, perDay, percent, time } from "./format.js";

const LIMIT_NAMES = { bol: "When new", threshold: "Threshold", max: "Maximum" };
const ORIGINS = { override: "set here", model: "from the model", device: "from the device", learned: "guessed" };

function editLimits(device, laser) {
  const before = { ...device.overrides.laser, ...device.overrides.lasers?.[laser.name] };
  const fields = Object.entries(LIMIT_NAMES).map(([key, name]) =>
    field(`${name}, ${laser.unit}`, key, before[key], { type: "number", step: "any", min: 0, placeholder: laser.limits_from[key] === "override" ? "" : laser[key] }));
  ask(`Limits of laser ${laser.name}`, "Save", [note("Take them from the data sheet. An empty field leaves that limit to the model or the device."), h("div", { class: "bar" }, fields)], (given) => {
    const limits = Object.fromEntries(Object.entries(given).map(([key, text]) => [key, text === "" ? null : Number(text)]));
    return change("PATCH", `devices/${encodeURIComponent(device.id)}`, { lasers: { [laser.name]: limits }, ...(device.lasers.length === 1 && { laser: null }) });
  });
}

function crossing(laser, hours, now) {
  const on = (ahead) => (ahead == null ? "never" : date(new Date(now + 3600000 * ahead).toISOString()));
  if (hours.p95 === 0) return h("b", { class: "bad" }, "▲ reached");
  if (hours.p05 == null) return laser.provisional ? "no forecast yet" : "not in sight";
  return [h("b", {}, on(hours.p50)), ` (${on(hours.p05)} to ${on(hours.p95)})`, assumed(laser.provisional, "provisional")];
}

function laserCard(device, laser, days, now) {
  return card(`Laser ${laser.name}: ${brief(laser.current, laser.unit)}`, null,
    currentChart(days, laser, now) ?? note("There are no readings yet."),
    note("The solid line is measured. The dotted one is the forecast's median, and the fan spans its 5% to 95% dates."),
    table(Object.keys(LIMIT_NAMES),
      ["Limit", (key) => LIMIT_NAMES[key]],
      ["Current", (key) => brief(laser[key], laser.unit), "number"],
      ["Source", (key) => laser.limits_from[key] && [ORIGINS[laser.limits_from[key]], assumed(laser.limits_from[key] === "learned")]],
      ["Reached", (key) => (key === "bol" ? "" : crossing(laser, laser[`hours_to_${key}`], now))]),
    h("div", { class: "bar" }, button("Edit limits", () => editLimits(device, laser), `limits ${laser.name}`)));
}

function measured(device) {
  const labels = Object.entries(device.labels).map(([key, value], n) => [n > 0 && ", ", h("a", { href: address("#/devices", { label: `${key}:${value}` }) }, `${key}: ${value}`)]);
  return pairs(
    ["Serial", device.serial ?? "–"],
    device.description && ["Description", device.description],
    ["Agent", device.agent ?? "none; imported"],
    ["Installed", date(device.installed)],
    labels.length > 0 && ["Labels", labels],
    ["Observed", `${duration(device.observed_hours)}, and ${duration(device.unknown_hours)} unknown`],
    ["Cycles", `${fixed(device.cycles)}, ${device.cycles_exact ? "counted by the device" : "as far as polls see"}`],
    device.temperature != null && ["Temperature", brief(device.temperature, "°C")],
    device.output_power != null && ["Output", brief(device.output_power, "dBm")]);
}

function modelled(device) {
  const guessed = (key) => assumed(device.assumed.includes(key));
  return pairs(
    ["Model", device.model],
    ["AF asleep", brief(device.af_sleep), guessed("af_sleep")],
    ["χ, a cycle's cost", brief(device.chi, "h"), guessed("chi")],
    ["Break-even χ", brief(device.chi_break_even, "h")],
    ["Failure rate", `${fixed(device.failure_rate_fit)} FIT`, guessed("fit")],
    ["Fails within a year", percent(device.failure_probability_1y)]);
}

function earlierUnits(replacements) {
  return table(replacements.toSorted((a, b) => b.time.localeCompare(a.time)),
    ["Replaced", (one) => time(one.time)],
    ["Serial", (one) => one.old.serial],
    ["First seen", (one) => date(one.old.first_seen)],
    ["Observed", (one) => duration(one.old.observed_hours), "number"],
    ["Asleep", (one) => percent(one.old.tau_sleep), "number"],
    ["Outcome", (one) => (one.failed ? "✖ failed" : "planned")],
    ["By", (one) => one.by],
    ["Reason", (one) => one.reason, "prose"]);
}

export async function deviceView(id) {
  const path = `devices/${encodeURIComponent(id)}`;
  const [device, history, alarms, status] = await Promise.all([get(path), get(`${path}/history`), get("alarms", { resource: id }), get("status")]);
  const exporter = (what) => button(`Export ${what}`, () => download("export", { what, device: id }, `${id}-${what}.csv`));
  return [
    h("div", { class: "bar" }, h("h1", {}, device.id, " ", h("span", { class: "quiet" }, device.kind, device.retired && ", retired")), ["daily", "states", "readings"].map(exporter)),
    tiles(
      tile("Life left", duration(device.remaining_life_hours), ["by ", LIMITS[device.limited_by], assumed(device.limited_by === "laser" && device.assumed.includes("max"))]),
      tile("State", state(device), `seen ${time(device.last_seen)}`),
      tile("Asleep", percent(device.tau_sleep), `${perDay(device.f_tr)} cycles a day; measured`),
      tile("Acceleration factor", fixed(device.af, 3), [`last 30 days: ${fixed(device.recent.af, 3)}`, assumed(guessesSleep(device.assumed))])),
    alarms.total > 0 && card("Alarms", null, alarmList(alarms.alarms)),
    device.lasers.map((laser) => laserCard(device, laser, history.days, Date.parse(status.time))),
    card("Sleep timeline", null, sleepChart(history.timeline), note("In UTC. A tall bar is time asleep or off, a thin line is time on, and a gap is not known.")),
    card("Acceleration factor over time", "half", afChart(history.days) ?? note("No time has been observed yet."), note("Each point is the mean of the week before it.")),
    card("χ against AF asleep", "half", device.efficient_area == null ? note("It has never cycled, so no value of χ could cost it any life.")
      : [breakEvenChart(device), note("Across is AF asleep. The line follows from the measured sleep; the point is the model's figures.")]),
    card("Measured", "third", measured(device)),
    card("From its model", "third", modelled(device)),
    card("Does sleep pay?", "third", costDetails(device.cost)),
    history.replacements.length > 0 && card("Earlier units", null, earlierUnits(history.replacements))];
}
