// The daemon's public API. The token is kept for this tab only.
import { address, ask, field, h, note } from "./dom.js";

const PATIENCE = 60000;
const PLAN_WAIT = 3000;

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export class Silence extends Error {
  message = "lifetimed is out of reach.";
}

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (text) => (text ? sessionStorage.setItem("token", text) : sessionStorage.removeItem("token")),
};

const silence = () => Promise.reject(new Silence());

async function request(path, options = {}, shown = token.get()) {
  const reply = await fetch(`api/v1/${path}`, { ...options, headers: shown ? { Authorization: `Bearer ${shown}` } : {} }).catch(silence);
  if (reply.ok) return reply;
  // An answer that is not the daemon's own comes from a proxy, and is no refusal.
  const { error } = await reply.json().catch(silence);
  throw typeof error === "string" ? new Refusal(reply.status, error) : new Silence();
}

export const get = async (path, query, patience = PATIENCE) =>
  (await request(address(path, query), { signal: AbortSignal.timeout(patience) })).json().catch(silence);

let planned = {};

// What is due within two years. A plan queues behind imports and forecasts, and alarms must not wait
// for it: if it is slow, this gives the one before, marked as late, or nothing.
export async function getDue(filter = {}) {
  const key = address("", filter);
  const mine = planned.key === key ? planned : (planned = { key });
  mine.coming ??= get("plan", { ...filter, horizon: "2y", strategy: "worn" }, 10 * PATIENCE)
    .then((plan) => (mine.last = plan), () => null)
    .finally(() => (mine.coming = null));
  const plan = await Promise.race([mine.coming, new Promise((resolve) => setTimeout(resolve, PLAN_WAIT))]);
  return plan ?? (mine.last && { ...mine.last, late: true });
}

// Where reading is open, a read cannot tell a wrong token. No alarm has the id 0, so this changes
// nothing, and the way in which it is refused gives the role.
async function roleOf(text) {
  if (!/^[ -~]+$/.test(text)) return null;
  const fault = await request("alarms/0/ack", { method: "POST" }, text).catch((caught) => caught);
  if (fault instanceof Silence) throw fault;
  return fault.status === 401 ? null : fault.status === 403 ? "read" : "admin";
}

export function logIn(needed = "read") {
  const why = note(needed === "admin" ? "This needs the role admin. " : "",
    "Give a token from http.tokens in the config. If there are none, give what is in the file DATABASE.token, beside the database.");
  return ask("Log in", "Log in", [why, field("Token", "token", "", { type: "password", required: true, autocomplete: "off" })], async (given) => {
    const role = await roleOf(given.token.trim());
    if (!role) throw new Error("This token is not known.");
    if (needed === "admin" && role !== needed) throw new Error("This token may only read.");
    token.set(given.token.trim());
  });
}

// Asks for an admin's token if it takes one.
export async function change(method, path, body) {
  try {
    return await (await request(path, { method, body: JSON.stringify(body) })).json();
  } catch (fault) {
    if (![401, 403].includes(fault.status)) throw fault;
    if (!(await logIn("admin"))) throw new Error("Nothing was changed; it takes an admin token.");
    return change(method, path, body);
  }
}

// A plain link could not carry the token.
export async function download(path, query, name) {
  try {
    const href = URL.createObjectURL(await (await request(address(path, query))).blob());
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), PATIENCE);
  } catch (fault) {
    ask("The download failed", "Close", note(fault.message), () => {});
  }
}
