// The alarms view: the list of alarms, the buttons to acknowledge, shelve or close them, and the list of shelves.
import { change, get } from "./api.js";
import { address, ask, button, card, choice, controls, deviceLink, field, h, note, nowrap, table } from "./dom.js";
import { count, fixed, time } from "./format.js";

const SIGNS = { critical: "✖", major: "▲", minor: "◆", warning: "●" };
const HANDLED = { ack: "Acknowledged", closed: "Closed", shelved: "Shelved" };

function badge(alarm) {
  if (alarm.cleared) return h("span", { class: "badge good" }, "✓ cleared");
  return h("span", { class: `badge ${["critical", "major"].includes(alarm.severity) ? "bad" : "warn"}` }, `${SIGNS[alarm.severity]} ${alarm.severity}`);
}

function action(alarm, verb, route, ...fields) {
  const send = (given) => change("POST", `alarms/${alarm.id}/${route}`, { ...given, reason: given.reason || null });
  return button(verb, () => ask(`${verb} ${alarm.type} on ${alarm.full_name}`, verb, [fields, field("Reason, for the record", "reason", "")], send), `${route} ${alarm.id}`);
}

// Formats an alarm's text so that no line break falls inside a date, a command or a setting.
const prose = (text) => text.split(/(`[^`]+`|\d{4}-\d\d-\d\d)/).map((part, n) =>
  (n % 2 === 0 ? part : part.startsWith("`") ? h("code", {}, part.slice(1, -1)) : nowrap(part)));

function item(alarm) {
  const hardware = [alarm.description, alarm.serial && `serial ${alarm.serial}`, alarm.part && `part ${alarm.part}`].filter(Boolean).join("; ");
  const length = choice("Tell nobody for", "duration", "1d", [["1h", "an hour"], ["8h", "8 hours"], ["1d", "a day"], ["7d", "a week"], ["30d", "30 days"]]);
  return h("li", { "data-key": `alarm ${alarm.id}`, tabindex: -1 },
    h("div", { class: "bar" }, badge(alarm),
      h("span", { class: "what" }, h("b", {}, alarm.kind ? deviceLink(alarm.resource, alarm.full_name) : alarm.full_name), " ", h("span", { class: "quiet" }, nowrap(`${alarm.type},`), " ", nowrap(`raised ${time(alarm.raised)}`))),
      h("span", { class: "actions" },
        !alarm.cleared && alarm.operator_state === "none" && action(alarm, "Acknowledge", "ack"),
        !alarm.cleared && alarm.operator_state !== "shelved" && action(alarm, "Shelve", "shelve", length),
        alarm.cleared && alarm.operator_state !== "closed" && action(alarm, "Close", "close"))),
    h("p", {}, prose(alarm.text)),
    hardware && note(hardware),
    alarm.operator_state !== "none" && note(`${HANDLED[alarm.operator_state]} by ${alarm.operator}`,
      alarm.shelved_until && [" until ", nowrap(time(alarm.shelved_until))], alarm.operator_reason && `: ${alarm.operator_reason}`));
}

export const alarmList = (alarms) => (alarms.length ? h("ul", { class: "alarms" }, alarms.map(item)) : h("p", { class: "good" }, "✓ No alarms."));

function shelfTable(shelves) {
  const holds = (shelf) => [shelf.type, shelf.full_name, shelf.agent, shelf.label].filter(Boolean).join(", ");
  const end = (shelf) => ask(`End the shelf for ${holds(shelf)}`, "End", note("Its alarms are sent on again."), () => change("DELETE", `shelves/${shelf.id}`));
  return table(shelves,
    ["For", holds],
    ["Alarms", (shelf) => fixed(shelf.alarms), "number"],
    ["From", (shelf) => time(shelf.from)],
    ["Until", (shelf) => time(shelf.until)],
    ["By", (shelf) => shelf.by],
    ["Reason", (shelf) => shelf.reason, "prose"],
    ["Action", (shelf) => button("End", () => end(shelf), `end ${shelf.id}`)]);
}

// Returns the links to the first and next pages of an API list, or false if the list has only one page.
export function pager(path, query, list) {
  return Boolean(query.cursor || list.next) && h("div", { class: "bar" },
    query.cursor && h("a", { href: address(path, { ...query, cursor: null }) }, "« First page"),
    list.next && h("a", { href: address(path, { ...query, cursor: list.next }), "data-key": "next" }, "Next page »"));
}

export async function alarmsView(query) {
  const [list, shelves] = await Promise.all([get("alarms", { ...query, limit: 50 }), get("shelves")]);
  const filtered = query.severity || query.operator_state || query.resource || query.type || query.cursor;
  return [
    controls("#/alarms", {}, h("h1", {}, "Alarms"),
      choice("Severity", "severity", query.severity, [["", "any"], ...Object.keys(SIGNS)]),
      choice("Operator", "operator_state", query.operator_state, [["", "any"], ["none", "not handled"], ...Object.entries(HANDLED).map(([key, text]) => [key, text.toLowerCase()])]),
      choice("Cleared ones", "all", query.all, [["", "hide"], ["true", "show"]])),
    card(count(list.total, "alarm"), null,
      filtered && !list.alarms.length ? note("No alarm fits. ", h("a", { href: "#/alarms" }, "Show all"), ".") : alarmList(list.alarms), pager("#/alarms", query, list)),
    shelves.total > 0 && card("Shelves", null, shelfTable(shelves.shelves), shelves.next && note(`These are the first of ${fixed(shelves.total)}; lifetimectl shelve lists all.`))];
}
