// What a NOC leaves on the wall.
import { alarmList } from "./alarms.js";
import { get } from "./api.js";
import { histogram } from "./charts.js";
import { costDetails, guessesSleep } from "./costs.js";
import { assumed, card, deviceLink, h, note, pairs, table, tile, tiles } from "./dom.js";
import { count, fixed, money, time } from "./format.js";
import { due, swapsOf, why } from "./plan.js";

const SHOWN_ALARMS = 4;
const SHOWN_SWAPS = 9;

const mark = (ok, text) => h("span", { class: ok ? "good" : "bad" }, ok ? "✓ " : "✖ ", text);

function firstSteps() {
  return card("Nothing is watched yet", null,
    h("p", {}, "1. See what lifetimed makes of one of your devices:"),
    h("pre", {}, "lifetimectl probe ADDRESS --community public"),
    h("p", {}, "2. Add it to the config, which is /etc/lifetimed/lifetimed.yaml in the package:"),
    h("pre", {}, "agents:\n  - {name: ams-ila-01, address: ADDRESS}"),
    h("p", {}, "3. Reload. The device then appears here by itself."),
    h("pre", {}, "sudo systemctl reload lifetimed"),
    note("If another system has years of readings, lifetimectl import gives you forecasts at once."));
}

function health(status, silent) {
  return [
    pairs(
      ["Agents", mark(!status.agents_unreachable, `${fixed(status.agents_answering)} of ${fixed(status.agents)} answering`)],
      ["Polls", mark(status.poll.lag_hours < 10 / 3600, `at most ${fixed(3600 * status.poll.lag_hours, 2)} s late`)],
      ["Unanswered", `${fixed(status.poll.failed)} of ${count(status.poll.polls, "poll")}`],
      ["Store", mark(status.store.ok, status.store.error ?? `${fixed(status.store.bytes / 1e6)} MB`)],
      status.reload_error && ["Reload", mark(false, status.reload_error)],
      !status.destinations.length && ["Notifies", "nobody; see notify in the config"],
      ...status.destinations.map((to) => ["Notifies", mark(to.ok, to.ok ? to.name : `${to.name}: ${to.waiting} waiting; ${to.error}`)]),
      ["Running since", time(status.started)]),
    silent.filter((agent) => agent.last_error).map((agent) => note(h("b", {}, agent.name), `: ${agent.last_error}`))];
}

function nextSwaps(plan, swaps) {
  if (!swaps.length) {
    return [h("p", { class: "good" }, "✓ Nothing is due within two years."),
      plan.without_forecast > 0 && note(`${count(plan.without_forecast, "device")} without a forecast as yet.`)];
  }
  return [
    table(swaps.slice(0, SHOWN_SWAPS), ["By", (swap) => due(swap, plan)], ["Device", (swap) => deviceLink(swap.device)], ["Link", (swap) => swap.link ?? swap.site],
      ["Likely", (swap) => swap.likely], ["Why", why]),
    note(h("a", { href: "#/plan" }, "The whole plan"), ", with tours and spares.")];
}

export async function overview() {
  const [status, alarms, fleet, plan] = await Promise.all([get("status"), get("alarms", { limit: SHOWN_ALARMS }), get("fleet"), get("plan", { horizon: "2y", strategy: "worn" })]);
  const silent = (await get("agents", { reachable: status.devices ? "false" : null, limit: 3 })).agents;
  const swaps = swapsOf(plan).sort((a, b) => a.due.localeCompare(b.due));
  const grave = status.alarms_by_severity.critical + status.alarms_by_severity.major;
  const states = status.devices_by_state;

  if (!status.devices) return status.agents ? card("No device has been found yet", null, health(status, silent)) : firstSteps();
  return [
    tiles(
      tile("Devices", fixed(status.devices), `${fixed(states.on)} on, ${fixed(states.sleep + states.off)} resting, ${fixed(states.unknown)} unknown`),
      tile("Open alarms", fixed(status.alarms), grave ? `▲ ${fixed(grave)} major or critical` : "none major or critical", grave ? "bad" : null),
      tile("Due within two years", fixed(plan.due), swaps.length ? ["the first: ", due(swaps[0], plan)] : "none"),
      tile("Mean acceleration factor", fixed(fleet.af.mean, 3), ["1 is as if always on", assumed(guessesSleep(fleet.cost.assumed))]),
      tile("Sleep saves, a year", money(fleet.cost.net_saving), fleet.priced ? `but ${count(fleet.losing, "device")} lose money` : "no model states its power")),
    card("Replace next", "half", nextSwaps(plan, swaps)),
    card("Open alarms", "half", alarmList(alarms.alarms), alarms.total > SHOWN_ALARMS && note(h("a", { href: "#/alarms" }, `All ${fixed(alarms.total)} alarms`))),
    card("Devices by acceleration factor", "third", histogram("Devices by AF", fleet.af_distribution, 1 / 3, 1),
      fleet.worst && note("The worst is ", deviceLink(fleet.worst), `, at ${fixed(fleet.af.max, 2)}.`)),
    card("Does sleep pay?", "third", costDetails(fleet.cost)),
    card("Polling", "third", health(status, silent))];
}
