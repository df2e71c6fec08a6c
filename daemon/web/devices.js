// The list of devices. The daemon searches, sorts and pages it.
import { pager } from "./alarms.js";
import { get } from "./api.js";
import { guessesSleep, verdict } from "./costs.js";
import { address, assumed, card, choice, controls, deviceLink, field, h, note, table } from "./dom.js";
import { brief, count, duration, fixed, perDay, percent } from "./format.js";

const STATES = { on: "● on", sleep: "☾ asleep", off: "○ off", unknown: "? unknown" };

export const state = (device) => STATES[device.state];
export const LIMITS = { laser: "laser wear", age: "design life", "failure-rate": "mean life" };

export async function devicesView(query) {
  const sort = query.sort || "remaining_life_hours";
  const list = await get("devices", { ...query, sort, limit: 50 });
  const sortable = (title, key) => h("a", { href: address("#/devices", { ...query, cursor: null, sort: sort === key ? `-${key}` : key }), "data-key": `sort ${key}` },
    title, sort === key ? " ▲" : sort === `-${key}` && " ▼");
  return [
    controls("#/devices", { sort: query.sort, model: query.model, agent: query.agent }, h("h1", {}, "Devices"),
      field("Search", "q", query.q, { type: "search", placeholder: "id, serial or label" }),
      field("Label", "label", query.label, { placeholder: "link:ams-bru" }),
      choice("Kind", "kind", query.kind, [["", "any"], "edfa", "onu", "olt", "base-station", "transceiver", "other"]),
      choice("State", "state", query.state, [["", "any"], ...Object.keys(STATES)])),
    card(count(list.total, "device"), null,
      list.total === 0 ? note("No device fits. ", h("a", { href: "#/devices" }, "Show all"), ".") : table(list.devices,
        [sortable("Device", "id"), (device) => deviceLink(device.id)],
        [sortable("Kind", "kind"), (device) => device.kind],
        [sortable("Serial", "serial"), (device) => device.serial],
        [sortable("State", "state"), state],
        [sortable("Current", "current"), ({ lasers }) => lasers.map((laser) => brief(laser.current, laser.unit)).join(", ") || null, "number"],
        [sortable("Life left", "remaining_life_hours"), (device) => duration(device.remaining_life_hours), "number"],
        ["Limited by", (device) => [LIMITS[device.limited_by], assumed(device.assumed.includes({ laser: "max", "failure-rate": "fit" }[device.limited_by]))]],
        [sortable("Asleep", "tau_sleep"), (device) => percent(device.tau_sleep), "number"],
        [sortable("Cycles a day", "f_tr"), (device) => perDay(device.f_tr), "number"],
        [sortable("AF", "af"), (device) => `${guessesSleep(device.assumed) && device.tau_sleep ? "≈ " : ""}${fixed(device.af, 3)}`, "number"],
        [sortable("Sleep", "cost.net_saving"), (device) => verdict(device.cost)]),
      note("≈ rests on an assumed χ or AF asleep."), pager("#/devices", query, list))];
}
