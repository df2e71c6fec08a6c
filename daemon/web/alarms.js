// The list of alarms, with what an operator can do about each.
import { change, get } from "./api.js";
import { address, ask, button, card, choice, controls, deviceLink, field, h, note } from "./dom.js";
import { count, time } from "./format.js";

const SIGNS = { critical: "✖", major: "▲", minor: "◆", warning: "●" };
const HANDLED = { ack: "Acknowledged", closed: "Closed", shelved: "Shelved" };

function badge(alarm) {
  if (alarm.cleared) return h("span", { class: "badge good" }, "✓ cleared");
  return h("span", { class: `badge ${["critical", "major"].includes(alarm.severity) ? "bad" : "warn"}` }, `${SIGNS[alarm.severity]} ${alarm.severity}`);
}

function action(alarm, verb, route, ...fields) {
  const send = (given) => change("POST", `alarms/${alarm.id}/${route}`, { ...given, reason: given.reason || null });
  return button(verb, () => ask(`${verb} ${alarm.type} on ${alarm.resource}`, verb, [fields, field("Reason, for the record", "reason", "")], send), `${route} ${alarm.id}`);
}

function item(alarm) {
  const length = choice("Tell nobody for", "duration", "1d", [["1h", "an hour"], ["8h", "8 hours"], ["1d", "a day"], ["7d", "a week"], ["30d", "30 days"]]);
  return h("li", {},
    h("div", { class: "bar" }, badge(alarm),
      h("span", { class: "what" }, h("b", {}, alarm.kind ? deviceLink(alarm.resource) : alarm.resource), " ", h("span", { class: "quiet" }, `${alarm.type}, since ${time(alarm.raised)}`)),
      !alarm.cleared && alarm.operator_state === "none" && action(alarm, "Acknowledge", "ack"),
      !alarm.cleared && alarm.operator_state !== "shelved" && action(alarm, "Shelve", "shelve", length),
      alarm.cleared && alarm.operator_state !== "closed" && action(alarm, "Close", "close")),
    h("p", {}, alarm.text),
    alarm.operator_state !== "none" && note(`${HANDLED[alarm.operator_state]} by ${alarm.operator}`,
      alarm.shelved_until && ` until ${time(alarm.shelved_until)}`, alarm.operator_reason && `: ${alarm.operator_reason}`));
}

export const alarmList = (alarms) => (alarms.length ? h("ul", { class: "alarms" }, alarms.map(item)) : h("p", { class: "good" }, "✓ No alarms."));

export function pager(path, query, list) {
  return h("div", { class: "bar" },
    query.cursor && h("a", { href: address(path, { ...query, cursor: null }) }, "« First page"),
    list.next && h("a", { href: address(path, { ...query, cursor: list.next }), "data-key": "next" }, "Next page »"));
}

export async function alarmsView(query) {
  const list = await get("alarms", { ...query, limit: 50 });
  return [
    controls("#/alarms", {}, h("h1", {}, "Alarms"),
      choice("Severity", "severity", query.severity, [["", "any"], ...Object.keys(SIGNS)]),
      choice("Operator", "operator_state", query.operator_state, [["", "any"], ["none", "not handled"], ...Object.entries(HANDLED).map(([key, text]) => [key, text.toLowerCase()])]),
      choice("Cleared ones", "all", query.all, [["", "hide"], ["true", "show"]])),
    card(count(list.total, "alarm"), null, alarmList(list.alarms), pager("#/alarms", query, list))];
}
