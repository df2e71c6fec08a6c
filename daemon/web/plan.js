// The plan view: which units to replace on which visit, with the tours and the spares that this needs.
import { download, get } from "./api.js";
import { address, assumed, button, card, choice, controls, deviceCell, field, h, note, nothingYet, table } from "./dom.js";
import { count, duration, fixed, money, percent } from "./format.js";
import { health } from "./health.js";

const MAX_ROWS = 300;
const WHY = { worn: "worn", failed: "failed", forecast: "forecast", age: "design life" };
const GUESSES = {
  price: "A model without a price costs nothing.",
  customers: "Downtime is priced for one customer where a model does not set customers.",
  travel: "Without coordinates and a depot, driving is the model's travel_time.",
  threshold: "Some thresholds are guessed; set the data sheet's before you send anyone.",
};

// Returns all of a plan's swaps (unit replacements) as a flat list. Each also has its link's name and its visit.
export const swapsOf = (plan) => plan.links.flatMap((link) => link.visits.flatMap((visit) => visit.swaps.map((swap) => ({ ...swap, link: link.link, visit }))));
// Returns a swap's due date, or a highlighted "now" if that date is the day of the plan or earlier.
export const due = (swap, plan) => (swap.due && swap.due <= plan.time.slice(0, 10) ? h("b", { class: "bad" }, "▲ now") : swap.due);
// Returns the reason for a swap, with tags if its forecast is provisional or its threshold is assumed.
const why = (swap) => [WHY[swap.reason] ?? "with its link", assumed(swap.provisional, "provisional"), assumed(swap.threshold_assumed, "assumed threshold")];

// Returns a swap's likely date, or null if the unit is already worn or has failed.
const likely = (swap) => (["worn", "failed"].includes(swap.reason) ? null : swap.likely);

function strategyTable(plan, query) {
  const meanings = { worn: "only what is due", all: "the whole link", window: `all due within ${duration(plan.window_hours)}` };
  return table(Object.entries(plan.strategies).map(([name, outlay]) => ({ name, ...outlay })),
    ["Strategy", ({ name }) => (name === plan.strategy ? h("b", {}, `▸ ${name}`) : h("a", { href: address("#/plan", { ...query, strategy: name }) }, name))],
    ["Swaps", ({ name }) => meanings[name], "extra"],
    ["Units", (row) => fixed(row.units), "number"],
    ["Outages", (row) => fixed(row.outages), "number extra"],
    ["Hours down", (row) => fixed(row.hours_down, 1), "number extra"],
    ["Parts", (row) => money(row.parts_cost), "number extra"],
    ["Labour", (row) => money(row.labour_cost), "number extra"],
    ["Downtime", (row) => money(row.downtime_cost), "number extra"],
    ["Cost", (row) => h("b", {}, money(row.cost)), "number"]);
}

function visitTable(plan) {
  const swaps = swapsOf(plan);
  const ofVisit = (cell) => (swap) => (swap.device === swap.visit.swaps[0].device ? cell(swap) : "");
  return [
    table(swaps.slice(0, MAX_ROWS),
      ["Link", ofVisit((swap) => swap.link), "extra"],
      ["Visit by", ofVisit((swap) => h("b", {}, swap.visit.date))],
      ["Down", ofVisit((swap) => duration(swap.visit.hours_down)), "number extra"],
      ["Device", (swap) => deviceCell(swap.device, swap)],
      ["Health", health, "extra"],
      ...(swaps.some((swap) => swap.site) ? [["Site", (swap) => swap.site]] : []),
      ["Serial", (swap) => swap.serial, "extra"],
      ...(swaps.some((swap) => swap.part) ? [["Part", (swap) => swap.part, "extra"]] : []),
      ["Due", (swap) => due(swap, plan)],
      ["Likely", likely, "extra"],
      ["Why", why]),
    note("A unit is due when it has a 5% chance of having reached its threshold, or when its design life ends.", swaps.length > MAX_ROWS && ` These are the first ${MAX_ROWS}; the CSV file has all.`)];
}

function tourTable(tours) {
  if (!tours.length) return note("There are none. For tours, give the agents a latitude and a longitude, and list plan.depots in the config.");
  return table(tours.slice(0, MAX_ROWS),
    ["By", (tour) => tour.date],
    ["Depot", (tour) => tour.depot, "extra"],
    ["km", (tour) => fixed(tour.km), "number"],
    ["Hours", (tour) => `${fixed(tour.hours, 1)}${tour.shifts > 1 ? ` (${tour.shifts} shifts)` : ""}`, "number extra"],
    ["Stops", (tour) => tour.stop_full_names.join(" → "), "prose"]);
}

function spareTable(plan) {
  return [
    table(plan.spares,
      ["Model", (spare) => spare.model],
      ["Planned", (spare) => fixed(spare.planned), "number extra"],
      ["To hold", (spare) => h("b", {}, fixed(spare.stock)), "number"],
      ["Then order", (spare) => spare.orders.map((order) => `${order.units} by ${order.order_by}`).join(", ") || null, "prose"]),
    note(`Hold this stock now. It lasts the ${duration(plan.order_lead_time_hours)} that an order takes, with ${percent(plan.service_level, 0)} probability.`)];
}

export async function planView(query) {
  const asked = { horizon: query.horizon || "2y", strategy: query.strategy, window: query.window, label: query.label };
  const plan = await get("plan", asked);
  if (!plan.devices && !query.label) return nothingYet("Replacement plan");
  return [
    controls("#/plan", query, h("h1", {}, "Replacement plan"),
      field("Label", "label", query.label, { placeholder: "KEY:VALUE" }),
      choice("Horizon", "horizon", asked.horizon, [["90d", "90 days"], ["1y", "1 year"], ["2y", "2 years"], ["5y", "5 years"]]),
      button("Download CSV", () => download("plan", { ...asked, format: "csv" }, "plan.csv"))),
    card(`${fixed(plan.due)} of ${count(plan.devices, "device")} due within ${duration(plan.horizon_hours)}`, null,
      plan.due > 0 && strategyTable(plan, query),
      plan.clock_in_doubt && note("The clock is in doubt, so these dates may be wrong. See the clock alarm before you send anyone."),
      plan.without_forecast > 0 && note(`${count(plan.without_forecast, "device")} without a forecast as yet.`),
      plan.assumed.map((name) => note(assumed(true), " ", GUESSES[name]))),
    plan.due > 0 && [card("Visits", null, visitTable(plan)), card("Tours", "half", tourTable(plan.tours))],
    card("Spares", plan.due > 0 ? "half" : null, spareTable(plan))];
}
