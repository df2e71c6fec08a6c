// Shows the daemon's verdict on a device: its health, and the date by which its unit should be replaced.
import { h } from "./dom.js";
import { date } from "./format.js";

// The most urgent comes first. Each health has a symbol, so that colour is never the only sign.
export const HEALTHS = {
  failed: { title: "Failed", symbol: "✖", tone: "bad", meaning: "with a failed laser" },
  replace: { title: "Replace", symbol: "▲", tone: "bad", meaning: "worn, or soon due" },
  watch: { title: "Watch", symbol: "◆", tone: "warn", meaning: "early signs of trouble" },
  ok: { title: "OK", symbol: "✓", tone: "good", meaning: "no sign of trouble" },
  unknown: { title: "Unknown", symbol: "?", tone: null, meaning: "nothing to judge by" },
};

export const health = (device) =>
  h("b", { class: HEALTHS[device.health].tone }, `${HEALTHS[device.health].symbol} ${device.health}`);

// Returns the replacement date, or null if there is none. The API gives a future date as the start of a day,
// and any other time means now. The browser's clock is therefore not needed.
export function replaceBy(device) {
  if (!device.replace_by) return null;
  return device.replace_by.endsWith("T00:00:00Z") ? date(device.replace_by) : h("b", { class: "bad" }, "▲ now");
}
