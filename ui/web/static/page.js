// What every view is built from. The server sends this file and the next three as one script.
// Text only ever becomes a text node, so a user's text is never markup.
"use strict";

const DASHES = "– – –";
const PLACES = { mm: 1, c: 2, m3: 3, kgm3: 2, kg: 0, pct: 3, th: 1 };

// A browser may forbid storage. Then a choice lasts only until the page is closed.
function recalled(name) {
  try { return localStorage.getItem(name); } catch { return null; }
}

function remember(name, value) {
  try { localStorage.setItem(name, value); } catch { /* see above */ }
}

let language = (recalled("language") || navigator.language).startsWith("ru") ? "ru" : "en";
let delimiter = recalled("delimiter") || "";
let words = null, depot = null;

const byId = id => document.getElementById(id);
const t = key => words[key] || key;
const filled = (key, text) => t(key).replace(/\{\w+\}/, () => text);
const label = name => words["short." + name] || words["web." + name] || t(name);
const unitOf = name => name.startsWith("rho") ? "kgm3" : name.split("_").pop();
const present = children => children.flat(3).filter(child => typeof child === "string" ? child : child instanceof Node);

function make(tag, classes, ...children) {
  const node = document.createElement(tag);
  if (classes) node.className = classes;
  node.append(...present(children));
  return node;
}

function having(attributes, node) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

const keyed = (key, node) => having({ "data-key": key }, node);
const link = (href, classes, ...children) => having({ href }, make("a", classes, ...children));
const tab = (href, isChosen, text, look = "key") => having(isChosen ? { "aria-current": "page" } : {}, link(href, look, text));
const figure = (name, text, tone = "") => make("div", "", make("span", "dim", name), make("b", tone, text));
const query = given => new URLSearchParams(Object.entries(given).filter(([, value]) => value)).toString();

// With `soon`, the panel answers at once that it is not ready, and so keeps its few sockets free.
const paperAt = (kind, given) => `/papers/${kind}?` + query({ ...given, lang: language, soon: 1 });
const download = (name, text, given = {}) =>
  link(`/${name}.csv?` + query({ ...given, lang: language, delimiter, soon: 1 }), "key", text);

function quantity(name, value) {
  if (value === null) return DASHES;
  const places = /^(fill|free_m3|pumpable_m3)/.test(name) ? 1 : PLACES[unitOf(name)];
  const [whole, fraction] = value.toFixed(places).replace("-", "−").split(".");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, "\u00a0") + (fraction ? (language === "ru" ? "," : ".") + fraction : "");
  return (name.includes("_error_") ? "±" : "") + digits + "\u00a0" + t("unit." + unitOf(name));
}

function when(time, zone_s = depot.utc_offset_s) {
  if (time === null) return t("untimed");
  const [date, clock] = new Date(1000 * (time + zone_s)).toISOString().split("T");
  return (language === "ru" ? date.split("-").reverse().join(".") : date) + " " + clock.slice(0, 5);
}

// Makes `parent` hold the `wanted` nodes by changing only what differs. A node that stays keeps its
// focus, its selection and a click that is under way. Nodes are matched by tag and `data-key`.
function patch(parent, wanted) {
  const identity = node => node.nodeName + (node.dataset?.key ?? "");
  const unused = [...parent.childNodes];
  const kept = wanted.map(node => {
    const at = unused.findIndex(old => identity(old) === identity(node));
    return at < 0 ? node : update(unused.splice(at, 1)[0], node);
  });
  unused.forEach(node => node.remove());
  kept.forEach((node, at) => node === parent.childNodes[at] || parent.insertBefore(node, parent.childNodes[at] ?? null));
}

function update(old, node) {
  if (old instanceof Text) {
    if (old.data !== node.data) old.data = node.data;
    return old;
  }
  const { value, checked } = node;
  for (const { name } of [...old.attributes]) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  patch(old, [...node.childNodes]);
  if (old.matches("select, input") && old !== document.activeElement && old.value !== value) old.value = value;
  if (old.matches("input")) old.checked = checked;
  return old;
}
