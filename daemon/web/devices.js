// The view that lists devices. Searching, sorting and pagination are done by the daemon.
import { pager } from "./alarms.js";
import { get } from "./api.js";
import { roughAf, roughNote, verdict } from "./costs.js";
import { address, assumed, card, choice, controls, deviceLink, field, h, note, nothingYet, table } from "./dom.js";
import { brief, count, duration, perDay, percent } from "./format.js";

const STATES = { on: "● on", sleep: "☾ asleep", off: "○ off", unknown: "? unknown" };
const LIMITS = { laser: "laser wear", age: "design life", "failure-rate": "mean life" };
const FILTERS = ["q", "label", "kind", "state", "retired", "model", "agent"];

export const state = (device) => STATES[device.state];

// True if the device is asleep or off. A laser's current in those states does not indicate wear.
export const isAtRest = (device) => ["sleep", "off"].includes(device.state);

// True if a laser has passed its threshold but has no forecast date for its maximum, and the remaining life
// is only the model's mean life. That mean does not apply to a worn laser, so the page must not show it.
export const isWornWithoutForecast = (device) =>
  device.limited_by === "failure-rate" && device.lasers.some((laser) => laser.hours_to_threshold.p95 === 0 && laser.hours_to_max.p50 == null);

export function lifeLeft(device) {
  if (isWornWithoutForecast(device)) return "not known";
  return device.remaining_life_hours === 0 ? "none" : duration(device.remaining_life_hours);
}

// Returns the tags that qualify a device's remaining life: "assumed" if it depends on an assumed parameter,
// and "provisional" if it comes from a provisional forecast.
export const lifeCaveats = (device) => [
  assumed(device.assumed.includes({ laser: "max", "failure-rate": "fit" }[device.limited_by])),
  assumed(device.limited_by === "laser" && device.remaining_life_hours > 0 &&
    device.lasers.some((laser) => laser.provisional && laser.hours_to_max.p50 === device.remaining_life_hours), "provisional")];

function currents(device) {
  if (!device.lasers.length) return null;
  return isAtRest(device) ? h("span", { class: "quiet" }, "at rest") : device.lasers.map((laser) => brief(laser.current, laser.unit)).join(", ");
}

export async function devicesView(query) {
  const sort = query.sort || "remaining_life_hours";
  const [list, { alarms }] = await Promise.all([get("devices", { ...query, sort, limit: 50 }), get("alarms", { type: "laser-failed", limit: 1000 })]);
  const failed = (device) => alarms.some((alarm) => alarm.resource === device.id);
  const limit = (device) => (failed(device) ? "✖ failed laser" : isWornWithoutForecast(device) ? "▲ worn laser" : [LIMITS[device.limited_by], lifeCaveats(device)]);
  const sortable = (title, key, cell, kind) => {
    const order = sort === key ? "ascending" : sort === `-${key}` && "descending";
    const href = address("#/devices", { ...query, cursor: null, sort: sort === key ? `-${key}` : key });
    return [h("a", { href, "data-key": `sort ${key}` }, title, order && (sort === key ? " ▲" : " ▼")), cell, kind, order];
  };
  if (!list.total && !FILTERS.some((key) => query[key]) && !(await get("status")).devices_retired) return nothingYet("Devices");
  return [
    controls("#/devices", { sort: query.sort }, h("h1", {}, "Devices"),
      field("Search", "q", query.q, { type: "search", placeholder: "id, serial or label" }),
      field("Label", "label", query.label, { placeholder: "KEY:VALUE" }),
      choice("Kind", "kind", query.kind, [["", "any"], "edfa", "onu", "olt", "base-station", "transceiver", "other"]),
      choice("State", "state", query.state, [["", "any"], ...Object.keys(STATES)]),
      choice("Show", "retired", query.retired, [["", "in service"], ["true", "retired"]]),
      query.model && field("Model", "model", query.model),
      query.agent && field("Agent", "agent", query.agent)),
    card(count(list.total, "device"), null,
      list.total === 0 ? note("No device fits. ", h("a", { href: "#/devices" }, "Show all"), ".") : [
        table(list.devices,
          sortable("Device", "id", (device) => deviceLink(device.id)),
          sortable("Kind", "kind", (device) => device.kind, "extra"),
          sortable("Serial", "serial", (device) => device.serial, "extra"),
          sortable("State", "state", state, "extra"),
          sortable("Current", "current", currents, "number extra"),
          sortable("Life left", "remaining_life_hours", (device) => (failed(device) ? "none" : lifeLeft(device)), "number"),
          ["Limited by", limit],
          sortable("Asleep", "tau_sleep", (device) => percent(device.tau_sleep), "number"),
          sortable("Cycles a day", "f_tr", (device) => perDay(device.f_tr), "number"),
          sortable("AF", "af", (device) => roughAf(device.af, device.tau_sleep, device.assumed), "number"),
          sortable("Sleep", "cost.net_saving", (device) => verdict(device.cost))),
        note("Life left is a median or a mean; ", h("a", { href: "#/plan" }, "the plan"), " has the dates to replace by."), roughNote()],
      pager("#/devices", query, list))];
}
