// The client for the daemon's public API. The access token is kept in sessionStorage, so only this tab has it.
import { address, ask, field, h, note } from "./dom.js";

// The default timeout of a GET, and how long getDue() waits for a plan. Both are in milliseconds.
const TIMEOUT = 60000;
const PLAN_WAIT = 3000;

// A request was rejected. `status` is the HTTP status code.
export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

// The daemon did not answer: the network failed, the request timed out, or the reply was not the daemon's.
export class UnreachableError extends Error {
  message = "lifetimed is out of reach.";
}

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (text) => (text ? sessionStorage.setItem("token", text) : sessionStorage.removeItem("token")),
};

const silence = () => Promise.reject(new UnreachableError());

async function request(path, options = {}, bearer = token.get()) {
  const reply = await fetch(`api/v1/${path}`, { ...options, headers: bearer ? { Authorization: `Bearer ${bearer}` } : {} }).catch(silence);
  if (reply.ok) return reply;
  // The daemon's errors are JSON with an `error` string. Any other reply comes from a proxy,
  // so it is treated as no answer from the daemon.
  const { error } = await reply.json().catch(silence);
  throw typeof error === "string" ? new ApiError(reply.status, error) : new UnreachableError();
}

// Fetches `path`, which is relative to api/v1/, and returns the parsed JSON. Throws ApiError or UnreachableError.
export const get = async (path, query, timeout = TIMEOUT) =>
  (await request(address(path, query), { signal: AbortSignal.timeout(timeout) })).json().catch(silence);

// The cache of getDue(): the `pending` request, and the `last` plan that arrived.
const planCache = {};

// Returns the plan of the replacements that are due within two years. The daemon queues a plan behind
// imports and forecasts, and the alarms on the same page must not wait for it. If the plan is slow or fails,
// this returns the previous plan with `late` set, or undefined if there is none.
export async function getDue() {
  planCache.pending ??= get("plan", { horizon: "2y", strategy: "worn" }, 10 * TIMEOUT)
    .then((plan) => (planCache.last = plan), () => null)
    .finally(() => (planCache.pending = null));
  const plan = await Promise.race([planCache.pending, new Promise((resolve) => setTimeout(resolve, PLAN_WAIT))]);
  return plan ?? (planCache.last && { ...planCache.last, late: true });
}

// Returns the role of a token: "admin", "read", or null if the token is unknown. A GET cannot test a token,
// because the daemon may allow anyone to read. So this acknowledges alarm 0, which never exists.
// That changes nothing, and the status of the error reveals the role.
async function roleOf(text) {
  if (!/^[ -~]+$/.test(text)) return null;
  const error = await request("alarms/0/ack", { method: "POST" }, text).catch((caught) => caught);
  if (error instanceof UnreachableError) throw error;
  return error.status === 401 ? null : error.status === 403 ? "read" : "admin";
}

// Asks the user for a token with at least the role `needed`, and stores it. Resolves to false if the user cancels.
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

// Sends a request that changes something, and returns the parsed reply. If the daemon answers 401 or 403,
// asks the user for an admin token and tries again.
export async function change(method, path, body) {
  try {
    return await (await request(path, { method, body: JSON.stringify(body) })).json();
  } catch (error) {
    if (![401, 403].includes(error.status)) throw error;
    if (!(await logIn("admin"))) throw new Error("Nothing was changed; it takes an admin token.");
    return change(method, path, body);
  }
}

// Saves an API response as the file `name`. It uses fetch, because a plain link cannot send the Authorization header.
export async function download(path, query, name) {
  try {
    const href = URL.createObjectURL(await (await request(address(path, query))).blob());
    h("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), TIMEOUT);
  } catch (error) {
    ask("The download failed", "Close", note(error.message), () => {});
  }
}
