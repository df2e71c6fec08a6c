// Shows the view that the address names, and keeps it fresh.
import { alarmsView } from "./alarms.js";
import { logIn, Refusal, token } from "./api.js";
import { costsView } from "./costs.js";
import { deviceView } from "./device.js";
import { devicesView } from "./devices.js";
import { button, card, h, present } from "./dom.js";
import { overview } from "./overview.js";
import { planView } from "./plan.js";

const REFRESH = 10000;
const VIEWS = { "": overview, alarms: alarmsView, devices: devicesView, plan: planView, costs: costsView };

const main = document.querySelector("main");
const [trouble, updated, account, theme] = ["trouble", "updated", "account", "theme"].map((id) => document.getElementById(id));

let turn = 0;
let timer;
let shown = {}; // the address of what is on the page, and when it was read

function route() {
  const [, path, query] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/s);
  const [name, ...rest] = path.split("/");
  return { name, id: rest.join("/"), query: Object.fromEntries(new URLSearchParams(query)) };
}

function explain(fault) {
  if (fault.status === 401) return card("Log in", null, h("p", {}, "This daemon needs a token."), h("div", { class: "bar" }, button("Log in", () => logIn())));
  return card("This cannot be shown", null, h("p", {}, fault.message), h("p", {}, h("a", { href: "#/" }, "Back to the overview")));
}

// Whoever is working by keyboard keeps their place.
function replace(parts) {
  const keyOf = (node) => node.dataset.key ?? node.getAttribute("href");
  const focused = main.contains(document.activeElement) && keyOf(document.activeElement);
  main.replaceChildren(...present([parts]));
  if (focused) [...main.querySelectorAll("[data-key], a")].find((node) => keyOf(node) === focused)?.focus({ preventScroll: true });
}

function setTrouble(text) {
  trouble.hidden = !text;
  trouble.textContent = text;
  main.classList.toggle("stale", Boolean(text));
}

async function read({ name, id, query }) {
  try {
    if (!Object.hasOwn(VIEWS, name)) throw new Refusal(404, "There is no such view.");
    return await (name === "devices" && id ? deviceView(decodeURIComponent(id)) : VIEWS[name](query));
  } catch (fault) {
    if (fault instanceof Refusal || fault instanceof URIError) return explain(fault);
    throw fault;
  }
}

async function refresh() {
  const mine = ++turn;
  const began = performance.now();
  const [hash, wanted] = [location.hash, route()];
  clearTimeout(timer);
  account.textContent = token.get() ? "Log out" : "Log in";
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#/${wanted.name}` ? "page" : null;
  try {
    const parts = await read(wanted);
    if (mine !== turn) return;
    const typing = hash === shown.hash && [...main.querySelectorAll("input")].some((input) => input.value !== input.defaultValue);
    if (!typing) replace(parts);
    if (hash !== shown.hash) scrollTo(0, 0);
    if (!typing) shown = { hash, at: `${new Date().toISOString().slice(11, 19)} UTC` };
    updated.textContent = `As of ${shown.at}`;
    document.title = `${main.querySelector("h1")?.firstChild.textContent ?? "Overview"} – lifetimed`;
    setTrouble("");
  } catch (fault) {
    if (mine !== turn) return;
    console.warn(fault);
    setTrouble(`✖ lifetimed is out of reach. ${shown.at ? `What you see is from ${shown.at}, and new alarms do not show. ` : ""}Trying again…`);
  }
  // A large fleet is asked less often, so that a wall of screens cannot keep the daemon busy.
  timer = setTimeout(refresh, trouble.hidden ? Math.min(REFRESH + 20 * (performance.now() - began), 6 * REFRESH) : REFRESH / 4);
}

function setTheme(name) {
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
  return refresh();
});
addEventListener("hashchange", refresh);
addEventListener("changed", refresh);
setTheme(localStorage.getItem("theme") ?? (matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"));
refresh();
