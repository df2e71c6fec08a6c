// The daemon's public API. The token is kept for this tab only.
import { address, ask, field, h, note } from "./dom.js";

const PATIENCE = 60000;

export class Refusal extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const token = {
  get: () => sessionStorage.getItem("token"),
  set: (text) => (text ? sessionStorage.setItem("token", text) : sessionStorage.removeItem("token")),
};

async function request(path, options = {}, shown = token.get()) {
  const reply = await fetch(`api/v1/${path}`, { ...options, headers: shown ? { Authorization: `Bearer ${shown}` } : {} });
  if (reply.ok) return reply;
  // An answer that is not the daemon's own comes from a proxy, and is no refusal.
  throw new Refusal(reply.status, (await reply.json()).error);
}

export const get = async (path, query) => (await request(address(path, query), { signal: AbortSignal.timeout(PATIENCE) })).json();

export function logIn(why = "Give a token from http.tokens, or the one in the file beside the database.") {
  return ask("Log in", "Log in", [note(why), field("Token", "token", "", { type: "password", required: true, autocomplete: "off" })], async (given) => {
    await request("agents?limit=1", {}, given.token.trim());
    token.set(given.token.trim());
  });
}

// Asks for an admin's token if it takes one.
export async function change(method, path, body) {
  try {
    return await (await request(path, { method, body: JSON.stringify(body) })).json();
  } catch (fault) {
    if (![401, 403].includes(fault.status) || !(await logIn("This needs an admin token: one from http.tokens, or the one in the file beside the database."))) throw fault;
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
