// Helpers that build and update the DOM. Strings are always inserted as text nodes,
// so text from a device, such as a serial number, is never parsed as HTML.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value != null && value !== false) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...present(children));
  return node;
}

// Flattens nested children and drops null, undefined, false and "". Callers can therefore write `condition && node`.
export const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false && child !== "");
// Creates an HTML element. An attribute named on... is an event handler, and a null or false attribute is omitted.
export const h = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const edited = new Set(); // The fields that the user has edited since the URL last changed. A refresh keeps their values.
addEventListener("input", (event) => event.target.closest("main") && edited.add(event.target));
addEventListener("hashchange", () => edited.clear());

// Returns the key that identifies a node across refreshes: its data-key, or else its href.
export const keyOf = (node) => node.dataset?.key ?? node.getAttribute?.("href");

// Updates the children of `parent` to match `parts`, changing only what differs. Typed text, the focus, an open menu,
// a selection and a table's scroll position therefore survive a refresh. A node is replaced if its key differs,
// so that a button that the user is about to press never starts to act on a different alarm.
export function patch(parent, parts) {
  for (const gone of [...parent.childNodes].slice(parts.length)) gone.remove();
  parts.forEach((fresh, n) => {
    const old = parent.childNodes[n];
    if (!old) parent.append(fresh);
    else if (old.nodeName !== fresh.nodeName || keyOf(old) !== keyOf(fresh)) old.replaceWith(fresh);
    else if (old.nodeType === Node.TEXT_NODE && old.data !== fresh.data) old.data = fresh.data;
    else if (old.nodeType === Node.ELEMENT_NODE && old !== fresh) patchElement(old, fresh);
  });
}

function patchElement(old, fresh) {
  const isField = old.matches("input, select");
  const wanted = edited.has(old) ? old.value : fresh.value;
  for (const { name } of [...old.attributes]) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  for (const handler of ["onclick", "onchange", "onsubmit"]) old[handler] = fresh[handler];
  patch(old, [...fresh.childNodes]);
  if (isField && old.value !== wanted) old.value = wanted;
}

// A titled section. `width` is "half", "third", or null for the full width.
export const card = (title, width, ...children) => h("section", { class: width }, h("h2", {}, title), children);
export const note = (...children) => h("p", { class: "quiet" }, children);
export const tiles = (...children) => h("div", { class: "tiles" }, children);
// A headline figure with a line of detail. `tone` is an optional CSS class for the value, such as "bad".
export const tile = (title, value, detail, tone) =>
  h("div", { class: "tile" }, h("span", { class: "quiet" }, title), h("b", { class: tone }, value), h("span", { class: "quiet" }, detail));
export const nowrap = (text) => h("span", { class: "nowrap" }, text);
// A definition list. Each row is [name, ...value], and falsy rows are skipped.
export const pairs = (...rows) => h("dl", {}, rows.filter(Boolean).map(([name, ...value]) => [h("dt", {}, name), h("dd", {}, value)]));
// A small tag that marks a value as uncertain. Returns false, which renders as nothing, unless `is` is truthy.
export const assumed = (is, word = "assumed") => Boolean(is) && [" ", h("span", { class: "assumed" }, word)];
export const button = (text, onclick, key = text) => h("button", { type: "button", onclick, "data-key": key }, text);

// Returns `path` with a query string. Parameters with a falsy value are omitted.
export function address(path, query = {}) {
  const text = new URLSearchParams(Object.entries(query).filter(([, value]) => value)).toString();
  return text ? `${path}?${text}` : path;
}

// The placeholder that a view shows while there are no devices.
export const nothingYet = (title) => [h("h1", {}, title),
  card("There are no devices yet", null, h("p", {}, h("a", { href: "#/" }, "The overview"), " says what to do next."))];

// The link shows the full name, but leads to the id, which never changes.
export const deviceLink = (id, fullName) => h("a", { href: `#/devices/${encodeURIComponent(id)}` }, fullName);
// A link to a device, with the device's description below it.
export const deviceCell = (id, { full_name, description }) => [deviceLink(id, full_name), description && h("div", { class: "quiet description" }, description)];

// Builds a table. Each column is [heading, function from a row to its cell, CSS class, aria-sort value];
// the last two are optional. Narrow screens hide the columns of the class "extra".
export function table(rows, ...columns) {
  return h("div", { class: "scroll" }, h("table", {},
    h("thead", {}, h("tr", {}, columns.map(([heading, , kind, order]) => h("th", { scope: "col", class: kind, "aria-sort": order }, heading)))),
    h("tbody", {}, rows.map((row) => h("tr", {}, columns.map(([, cell, kind]) => h("td", { class: kind }, cell(row) ?? "–")))))));
}

export const field = (title, name, value, attributes = {}) => h("label", {}, title, h("input", { name, value, "data-key": name, ...attributes }));

// A labelled <select>. Each choice is a value or a [value, text] pair. If `value` is not among them, it is added.
export function choice(title, name, value, choices) {
  const options = choices.map((one) => (Array.isArray(one) ? one : [one, one]));
  if (value && !options.some(([one]) => one === value)) options.push([value, value]);
  return h("label", {}, title, h("select", { name, "data-key": name },
    options.map(([one, text]) => h("option", { value: one, selected: one === value }, text))));
}

// A view's filter form. A change writes its fields, and the parameters in `kept`, to the URL fragment,
// so that every filtered view can be bookmarked or shared.
export function controls(path, kept, ...children) {
  const go = (event) => {
    event.preventDefault();
    location.hash = address(path, { ...kept, ...Object.fromEntries(new FormData(event.currentTarget)) });
  };
  return h("form", { class: "bar", "data-key": path, onsubmit: go, onchange: go }, children, h("button", { hidden: true }));
}

// Shows a modal form whose submit button reads `verb`. Submitting calls `act` with the fields' values. If `act` throws,
// the dialog stays open and shows the error. Resolves to true once `act` succeeds, or to false if the user cancels.
export function ask(title, verb, fields, act) {
  return new Promise((resolve) => {
    const opener = document.activeElement;
    const around = opener.closest("[tabindex]");
    const error = h("p", { class: "bad", role: "alert" });
    const onsubmit = async (event) => {
      event.preventDefault();
      if (dialog.ariaBusy) return;
      dialog.ariaBusy = "true";
      try {
        await act(Object.fromEntries(new FormData(event.target)));
        dialog.close("done");
      } catch (caught) {
        error.textContent = `✖ ${caught.message}`;
      }
      dialog.ariaBusy = null;
    };
    const onclose = () => {
      dialog.remove();
      if (!opener.isConnected) around?.focus({ preventScroll: true });
      resolve(dialog.returnValue === "done");
      if (dialog.returnValue) dispatchEvent(new Event("changed"));
    };
    const dialog = h("dialog", { "aria-label": title, onclose }, h("form", { onsubmit }, h("h2", {}, title), fields, error,
      h("div", { class: "bar" }, h("button", { class: "primary" }, verb), button("Cancel", () => dialog.close()))));
    document.body.append(dialog);
    dialog.showModal();
  });
}
