// The entry point of the page. It shows the view that the URL fragment selects, and refreshes that view periodically.
import { alarmsView } from "./alarms.js";
import { logIn, ApiError, UnreachableError, token } from "./api.js";
import { costsView } from "./costs.js";
import { deviceView } from "./device.js";
import { devicesView } from "./devices.js";
import { button, card, h, keyOf, patch, present } from "./dom.js";
import { overview } from "./overview.js";
import { planView } from "./plan.js";

// The base interval between refreshes, and how long a refresh may take before a warning appears. Both are in milliseconds.
const REFRESH = 10000;
const OVERDUE = 15000;
const VIEWS = { "": overview, alarms: alarmsView, devices: devicesView, plan: planView, costs: costsView };

const main = document.querySelector("main");
const [trouble, updated, account, theme] = ["trouble", "updated", "account", "theme"].map((id) => document.getElementById(id));
const prefersDark = matchMedia("(prefers-color-scheme: dark)");

let generation = 0; // Counts refreshes, so that a refresh can tell when a newer one has superseded it.
let timer; // Starts the next refresh. During a refresh, it shows the warning that the daemon is slow.
let shown = {}; // The view on the page: its URL fragment, the window width it was drawn for, and when it was fetched.

function route() {
  const [, path, query] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/s);
  const [name, ...rest] = path.split("/");
  return { name, id: rest.join("/"), query: Object.fromEntries(new URLSearchParams(query)) };
}

// Returns the view's filter form, if it is on the page. The form stays beside an error, so that the user can fix a bad value.
const fieldsOf = (name) => [...main.querySelectorAll(":scope > form")].filter((form) => keyOf(form) === `#/${name}`);

function explain(error, name) {
  if (error.status === 401) {
    return card("Log in", null, h("p", {}, token.get() ? "This daemon no longer knows your token." : "This daemon needs a token."),
      h("div", { class: "bar" }, button("Log in", () => logIn())));
  }
  return [fieldsOf(name), card("This cannot be shown", null, h("p", {}, error.message), h("p", {}, h("a", { href: "#/" }, "Back to the overview")))];
}

// Updates the page to show `parts`. If that removes the focused element, the focus moves to the element
// with the same key, or else to the enclosing item, or else to <main>. Keyboard users thus keep their place.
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
    if (!Object.hasOwn(VIEWS, name)) throw new ApiError(404, "There is no such view.");
    return await (name === "devices" && id ? deviceView(decodeURIComponent(id)) : VIEWS[name](query));
  } catch (error) {
    if (error instanceof ApiError || error instanceof URIError) return explain(error, name);
    throw error;
  }
}

async function refresh() {
  const ownGeneration = ++generation;
  const began = performance.now();
  const [hash, wanted] = [location.hash, route()];
  schedule(() => setTrouble("lifetimed is slow to answer, or out of reach."), OVERDUE);
  main.ariaBusy = "true";
  main.classList.toggle("leaving", hash !== shown.hash);
  account.textContent = token.get() ? "Log out" : "Log in";
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#/${wanted.name}` ? "page" : null;
  try {
    const parts = await read(wanted);
    if (ownGeneration !== generation) return;
    show(parts);
    if (hash !== shown.hash) scrollTo(0, 0);
    shown = { hash, width: innerWidth, at: `${new Date().toISOString().slice(0, 19).replace("T", " ")} UTC` };
    setTrouble("");
  } catch (error) {
    if (ownGeneration !== generation) return;
    if (!(error instanceof UnreachableError)) console.error(error);
    // The new view failed to load. Remove the previous view, so that its data is not mistaken for the new view's.
    if (hash !== shown.hash) {
      shown = {};
      show([fieldsOf(wanted.name), card("Nothing to show yet", null, h("p", {}, "This view appears as soon as it can be read."))]);
    }
    setTrouble(error instanceof UnreachableError ? error.message : `The page has failed: ${error.message}.`);
  }
  updated.textContent = shown.at ? `As of ${shown.at.slice(11)}` : "";
  document.title = `${trouble.hidden ? "" : "✖ "}${main.querySelector("h1, h2").firstChild.textContent} – lifetimed`;
  main.ariaBusy = null;
  main.classList.remove("leaving");
  // The longer a refresh takes, the later the next one starts, so that many open pages cannot overload
  // a daemon with a large fleet. After a failure, the page retries sooner.
  schedule(refresh, trouble.hidden ? Math.min(REFRESH + 20 * (performance.now() - began), 6 * REFRESH) : REFRESH / 4);
}

function setTheme(name = localStorage.getItem("theme") ?? (prefersDark.matches ? "dark" : "light")) {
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
prefersDark.addEventListener("change", () => setTheme());
setTheme();
refresh();
