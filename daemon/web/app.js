// Shows the view that the address names, and keeps it fresh.
import { alarmsView } from "./alarms.js";
import { logIn, Refusal, Silence, token } from "./api.js";
import { costsView } from "./costs.js";
import { deviceView } from "./device.js";
import { devicesView } from "./devices.js";
import { button, card, h, keyOf, patch, present } from "./dom.js";
import { overview } from "./overview.js";
import { planView } from "./plan.js";

const REFRESH = 10000;
const OVERDUE = 15000;
const VIEWS = { "": overview, alarms: alarmsView, devices: devicesView, plan: planView, costs: costsView };

const main = document.querySelector("main");
const [trouble, updated, account, theme] = ["trouble", "updated", "account", "theme"].map((id) => document.getElementById(id));
const darkness = matchMedia("(prefers-color-scheme: dark)");

let turn = 0;
let timer; // for the next refresh, or while one runs, for its being overdue
let shown = {}; // the address of what is on the page, its width, and when it was read

function route() {
  const [, path, query] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/s);
  const [name, ...rest] = path.split("/");
  return { name, id: rest.join("/"), query: Object.fromEntries(new URLSearchParams(query)) };
}

// The view's own fields stay, so that a slip in one can be mended.
const fieldsOf = (name) => [...main.querySelectorAll(":scope > form")].filter((form) => keyOf(form) === `#/${name}`);

function explain(fault, name) {
  if (fault.status === 401) {
    return card("Log in", null, h("p", {}, token.get() ? "This daemon no longer knows your token." : "This daemon needs a token."),
      h("div", { class: "bar" }, button("Log in", () => logIn())));
  }
  return [fieldsOf(name), card("This cannot be shown", null, h("p", {}, fault.message), h("p", {}, h("a", { href: "#/" }, "Back to the overview")))];
}

// Whoever is working by keyboard keeps their place, or the nearest that is left.
function show(parts) {
  const focused = main.contains(document.activeElement) ? document.activeElement : null;
  const around = focused?.closest("[tabindex]");
  patch(main, present([parts]));
  if (!focused || focused.isConnected) return;
  const keyed = [...main.querySelectorAll("[data-key], a")];
  const same = (node) => keyed.find((other) => keyOf(other) === keyOf(node));
  (same(focused) ?? same(around) ?? main).focus({ preventScroll: true });
}

function setTrouble(what) {
  const text = what ? `✖ ${what} ${shown.at ? `What you see is from ${shown.at}, and new alarms do not show. ` : ""}Trying again…` : "";
  trouble.hidden = !what;
  if (trouble.textContent !== text) trouble.textContent = text;
  main.classList.toggle("stale", Boolean(what));
}

function schedule(act, delay) {
  clearTimeout(timer);
  timer = setTimeout(act, delay);
}

async function read({ name, id, query }) {
  try {
    if (!Object.hasOwn(VIEWS, name)) throw new Refusal(404, "There is no such view.");
    return await (name === "devices" && id ? deviceView(decodeURIComponent(id)) : VIEWS[name](query));
  } catch (fault) {
    if (fault instanceof Refusal || fault instanceof URIError) return explain(fault, name);
    throw fault;
  }
}

async function refresh() {
  const mine = ++turn;
  const began = performance.now();
  const [hash, wanted] = [location.hash, route()];
  schedule(() => setTrouble("lifetimed is slow to answer, or out of reach."), OVERDUE);
  main.ariaBusy = "true";
  main.classList.toggle("leaving", hash !== shown.hash);
  account.textContent = token.get() ? "Log out" : "Log in";
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#/${wanted.name}` ? "page" : null;
  try {
    const parts = await read(wanted);
    if (mine !== turn) return;
    show(parts);
    if (hash !== shown.hash) scrollTo(0, 0);
    shown = { hash, width: innerWidth, at: `${new Date().toISOString().slice(0, 19).replace("T", " ")} UTC` };
    setTrouble("");
  } catch (fault) {
    if (mine !== turn) return;
    if (!(fault instanceof Silence)) console.error(fault);
    // Another view's figures must not pass for this one's.
    if (hash !== shown.hash) {
      shown = {};
      show([fieldsOf(wanted.name), card("Nothing to show yet", null, h("p", {}, "This view appears as soon as it can be read."))]);
    }
    setTrouble(fault instanceof Silence ? fault.message : `The page has failed: ${fault.message}.`);
  }
  updated.textContent = shown.at ? `As of ${shown.at.slice(11)}` : "";
  document.title = `${trouble.hidden ? "" : "✖ "}${main.querySelector("h1, h2").firstChild.textContent} – lifetimed`;
  main.ariaBusy = null;
  main.classList.remove("leaving");
  // A large fleet is asked less often, so that a wall of screens cannot keep the daemon busy.
  schedule(refresh, trouble.hidden ? Math.min(REFRESH + 20 * (performance.now() - began), 6 * REFRESH) : REFRESH / 4);
}

function setTheme(name = localStorage.getItem("theme") ?? (darkness.matches ? "dark" : "light")) {
  document.documentElement.dataset.theme = name;
  theme.textContent = name === "dark" ? "Light" : "Dark";
}

theme.addEventListener("click", () => {
  setTheme(theme.textContent.toLowerCase());
  localStorage.setItem("theme", document.documentElement.dataset.theme);
});
account.addEventListener("click", () => {
  if (!token.get()) return logIn();
  token.set(null);
  return location.reload();
});
addEventListener("hashchange", refresh);
addEventListener("changed", refresh);
addEventListener("resize", () => {
  if (innerWidth !== shown.width) schedule(refresh, 300);
});
document.addEventListener("visibilitychange", () => document.hidden || refresh());
darkness.addEventListener("change", () => setTheme());
setTheme();
refresh();
