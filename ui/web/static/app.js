// Draws the panel's JSON. Text only ever becomes a text node, so a user's text is never markup.
"use strict";

const REFRESH_MS = 2000, PATIENCE_MS = 8000, SLOW_MS = 30000, DASHES = "– – –";
const PLACES = { mm: 1, c: 2, m3: 3, kgm3: 2, kg: 0, pct: 3 };
const GRID = ["net_kg", "net_error_pct", "temp_c", "volume_m3", "volume15_m3", "volume20_m3",
  "rho_tank", "rho15", "rho20", "water_level_mm", "water_volume_m3", "ullage_m3",
  "fill_pct", "free_m3", "free_kg", "pumpable_m3", "pumpable_kg"];
const PERIODS = ["shift", "last_shift", "day", "last_day", "month", "last_month"];
const ACCOUNT = ["opening_kg", "received_kg", "dispatched_kg", "adjustment_kg", "closing_kg", "unopened_kg"];
const IF_ANY = ["moved_in_kg", "moved_out_kg", "regraded_kg", "drained_kg", "transit_kg",
  "short_receipts_kg", "excess_receipts_kg", "excess_dispatches_kg", "short_dispatches_kg"];
const SPANS = { hour: 1, day: 24, week: 168, month: 720 };

let language = localStorage.language || (navigator.language.startsWith("ru") ? "ru" : "en");
let words = null, depot = null, slow = {}, turn = 0, timer = 0, drawn = "";

const byId = id => document.getElementById(id);
const t = key => words[key] || key;
const label = name => words["short." + name] || words["web." + name] || t(name);
const unitOf = name => name.startsWith("rho") ? "kgm3" : name.split("_").pop();

function make(tag, classes, ...children) {
  const node = document.createElement(tag);
  node.className = classes;
  node.append(...children.flat().filter(child => child || child === 0));
  return node;
}

function link(address, classes, ...children) {
  return Object.assign(make("a", classes, ...children), { href: address });
}

function quantity(name, value) {
  if (value === null) return DASHES;
  const [whole, fraction] = value.toFixed(/^(fill|free_m3|pumpable_m3)/.test(name) ? 1 : PLACES[unitOf(name)]).replace("-", "−").split(".");
  const digits = whole.replace(/\B(?=(\d{3})+$)/g, "\u00a0") + (fraction ? (language === "ru" ? "," : ".") + fraction : "");
  return (name.includes("_error_") ? "±" : "") + digits + "\u00a0" + t("unit." + unitOf(name));
}

function when(time, zone_s = depot.utc_offset_s) {
  if (time === null) return t("untimed");
  const [date, clock] = new Date(1000 * (time + zone_s)).toISOString().split("T");
  return (language === "ru" ? date.split("-").reverse().join(".") : date) + " " + clock.slice(0, 5);
}

async function get(path) {
  const isBalance = path.startsWith("/api/balance");  // which may be long in the making, or refused
  const reply = await fetch(location.origin + path, { signal: AbortSignal.timeout(PATIENCE_MS * (isBalance ? 15 : 1)) });
  if (!reply.ok && !isBalance) throw new Error(reply.status);
  return reply.json();
}

// What costs the panel more is asked for less often.
async function getSeldom(path) {
  if (slow.path !== path || Date.now() - slow.at > SLOW_MS) slow = { path, at: Date.now(), found: await get(path) };
  return slow.found;
}

const toneOf = quality => quality === "good" ? "" : ["invalid", "stale"].includes(quality) ? "alarm" : "warn";

function vessel(tank) {
  const layer = mm => {
    const node = make("i", "");
    node.style.height = Math.min(100, 100 * mm / tank.height_mm) + "%";
    return node;
  };
  const isKnown = tank.level_mm !== null && tank.height_mm;
  return make("div", "vessel " + tank.colour, isKnown ? [layer(tank.level_mm), layer(tank.water_level_mm || 0)] : "?");
}

function summary(tank) {
  const isDoubted = tank.quality === "outside" && tank.doubts.length;
  const bound = tank.gross_error_pct !== null && !isDoubted && quantity("gross_error_pct", tank.gross_error_pct);
  return [vessel(tank), make("div", "",
    make("h2", "", tank.name),
    make("p", "dim", tank.product),
    make("p", "", make("span", "big " + toneOf(tank.quality), quantity("gross_kg", tank.gross_kg)), " ", make("span", "dim", bound)),
    make("p", toneOf(tank.qualities.level_mm), quantity("level_mm", tank.level_mm), " · ", quantity("fill_pct", tank.fill_pct)),
    make("p", toneOf(tank.quality) || "dim", t("quality." + (isDoubted ? "doubted" : tank.quality))),
    tank.in_service ? [] : make("p", "warn", "× " + t("out_of_service")),
    tank.alarms.map(kind => make("p", "alarm", "! " + t("alarm." + kind))))];
}

const productOf = line => line.product || t(line.group ? "choice." + line.group : "whole_depot");

function total(sum) {
  const names = numbers => numbers.map(number => depot.tanks.find(tank => tank.number === number)?.name).join(", ");
  const remark = (key, numbers) => numbers.length ? make("p", "warn", t(key).replace("{text}", () => names(numbers))) : "";
  return make("div", "", make("span", "dim", productOf(sum)),
    make("b", "", quantity("gross_kg", sum.missing.length < sum.tanks.length ? sum.gross_kg : null)),
    remark("not_counted", sum.missing), remark("counted_in_doubt", sum.doubtful));
}

async function balanceView(span = "day") {
  const found = await getSeldom("/api/balance?span=" + (PERIODS.includes(span) ? span : "day"));
  const keys = make("div", "keys", PERIODS.map(each => link("#balance/" + each, each === span ? "key chosen" : "key", t("period." + each))));
  if (found.error) return [keys, make("p", "card", t("web.no_balance"))];
  const card = line => make("section", "card",
    make("div", "row" + (line.finding === "balanced" ? "" : " warn"), make("h2", "", line.name || productOf(line)),
      make("h2", "", quantity("gross_kg", line.unaccounted_kg), " ± ", quantity("gross_kg", line.bound_kg))),
    make("p", "", [t("finding." + line.finding), ...line.remarks.map(code => t("balance." + code))].join(". ")),
    make("div", "figures", [...ACCOUNT, ...IF_ANY.filter(name => line[name])].map(name => make("div", "", make("span", "dim", t(name)), make("b", "", quantity(name, line[name]))))),
    line.name ? line.adjustments.map(each => make("p", "dim", [when(each.time), t("adjustment." + each.cause), quantity("gross_kg", each.adjustment_kg)].join(" · "))) :
      line.marked.length ? make("p", "warn", t("marked_tanks").replace("{text}", () => line.marked.join(", "))) : "");
  return [keys, make("p", "", t("unaccounted_and_bound"), ": ", when(found.from), " — ", when(found.to)), ...[found.depot, ...found.tanks, ...found.products].map(card)];
}

function overview() {
  const cards = depot.tanks.map(tank => link("#tank/" + tank.number, "card tank", summary(tank)));
  return [cards.length ? make("section", "card figures", depot.totals.map(total)) : "", make("div", "cards", cards.length ? cards : make("p", "card", t("no_tanks")))];
}

function chart({ name, values, time, step_s }) {
  const known = values.filter(value => value !== null);
  if (!known.length) return make("p", "dim", t("web.no_trend"));
  const low = Math.min(...known), high = Math.max(...known), space = "http://www.w3.org/2000/svg";
  const svg = document.createElementNS(space, "svg"), path = document.createElementNS(space, "path");
  const y = value => high > low ? 97 - 94 * (value - low) / (high - low) : 50;
  path.setAttribute("d", values.map((value, at) =>  // a gap stays a gap
    value === null ? "" : `${at && values[at - 1] !== null ? "L" : "M"}${at + 0.5} ${y(value)}h0`).join(""));
  svg.setAttribute("viewBox", `0 0 ${values.length} 100`);
  svg.setAttribute("preserveAspectRatio", "none");
  svg.append(path);
  const ends = time === null ? [] : [time - step_s * values.length, time];
  return [make("p", "dim", quantity(name, high)), svg, make("p", "dim", quantity(name, low)),
    make("div", "row dim", ends.map(end => make("span", "", when(end))))];
}

async function tankView(number, name = "level_mm", span = "hour") {
  const tank = depot.tanks.find(each => each.number === Number(number));
  if (!tank || !(span in SPANS) || !["level_mm", "gross_kg", "temp_c"].includes(name)) return overview();
  const trend = await getSeldom(`/api/tanks/${tank.number}/trend?name=${name}&hours=${SPANS[span]}`);
  const key = (text, toName, toSpan) =>
    link(`#tank/${tank.number}/${toName}/${toSpan}`, toName === name && toSpan === span ? "key chosen" : "key", text);
  const figure = each => make("div", "", make("span", "dim", label(each)),
    make("b", toneOf(tank.qualities[each] || tank.quality), quantity(each, tank[each])));
  const remarks = tank.conditions.map(code => t("unmet." + code));
  if (tank.verdict === "exceeded") remarks.push(t("verdict.exceeded"));
  return [
    make("section", "card tank", summary(tank)),
    remarks.length ? make("section", "card warn", remarks.map(text => make("p", "", text))) : "",
    tank.notes.length ? make("section", "card dim", tank.notes.map(code => make("p", "", t("note." + code)))) : "",
    make("section", "card figures", [...GRID, ...["vapour_kg", "total_kg", "air_weight_kg"].filter(name => tank[name] !== null)].map(figure)),
    make("section", "card", make("h2", "", t("trends")),
      make("div", "keys", ["level_mm", "gross_kg", "temp_c"].map(each => key(t(each), each, span))),
      chart(trend),
      make("div", "keys", Object.keys(SPANS).map(each => key(t("span." + each), name, each)))),
  ];
}

function alarmsView() {
  const rows = depot.alarms.map(alarm => make("section", "card",
    make("h2", !alarm.active ? "" : alarm.acknowledged ? "warn" : "alarm", alarm.name && alarm.name + ": ", t("alarm." + alarm.alarm)),
    make("p", "dim", [when(alarm.since), t(alarm.active ? "web.active" : "web.cleared"),
      t(alarm.shelved ? "web.shelved" : alarm.acknowledged ? "web.acknowledged" : "web.unacknowledged"),
      t("priority." + alarm.priority)].join(" · "))));
  return rows.length ? rows : [make("p", "card", t("web.no_alarms"))];
}

function ticketCard(ticket) {
  if (ticket.lost) return make("section", "card alarm", `№ ${ticket.n} · ${t("web.lost")}`);
  const remarks = ticket.void ? [t("void")] : ticket.conditions.map(code => t("unmet." + code));
  if (ticket.verdict === "exceeded") remarks.unshift(t("verdict.exceeded"));
  if (ticket.transit_verdict) remarks.unshift(`${t("transit." + ticket.transit_verdict)}: ${quantity("gross_kg", ticket.transit_kg)}`);
  if (ticket.correction) remarks.unshift([ticket.version !== ticket.n && t("corrected_by").replace("{count}", ticket.version),
    `${ticket.correction.person}: ${ticket.correction.reason}`].filter(Boolean).join(" · "));
  const kinds = [...new Set([ticket.kind, ticket.direction])].filter(Boolean).map(kind => t("choice." + kind));
  const amount = ticket.kind === "water" ? quantity("drawn_water_m3", ticket.drawn_water_m3) :
    quantity("gross_kg", ticket.kind === "product_change" ? ticket.after_kg : ticket.change_kg ?? ticket.total_kg ?? ticket.gross_kg);
  return make("section", "card",
    make("div", "row", make("h2", "", `№ ${ticket.n} · `, ticket.name, ticket.arrival && " → " + ticket.arrival.name), make("h2", "", amount)),
    make("div", "row dim", make("span", "", [...kinds, when(ticket.untimed ? null : ticket.time, ticket.utc_offset_s)].join(" · ")),
      make("span", "", ticket.gross_error_pct !== null && quantity("gross_error_pct", ticket.gross_error_pct))),
    ticket.document_kg === null ? "" : make("p", ticket.document_verdict === "explained" ? "" : "warn",
      [ticket.document_number, t("document." + ticket.document_verdict), quantity("gross_kg", ticket.document_difference_kg)].filter(Boolean).join(" · ")),
    make("p", "", [ticket.product, ticket.counterparty, ticket.vehicle, ticket.note].filter(Boolean).join(" · ")), remarks.map(text => make("p", "warn", text)),
    (ticket.notes || []).map(code => make("p", "dim", t("note." + code))));
}

async function ticketsView(before) {
  const { tickets, older } = await getSeldom("/api/tickets?before=" + (parseInt(before) || 0));
  return [
    make("div", "keys", link("/tickets.csv?lang=" + language, "key", t("web.download"))),
    ...tickets.map(ticketCard),
    tickets.length ? "" : make("p", "card", t("web.no_tickets")),
    older ? make("div", "keys", link("#tickets/" + older, "key", t("web.older"))) : "",
  ];
}

function drawBar(page) {
  const isUrgent = depot.alarms.some(alarm => !alarm.acknowledged), count = depot.alarms.length;
  const tab = (name, text, look = "") => link("#" + name, look + (page === name ? " chosen" : ""), text);
  const tabs = [tab("", t("web.tanks")), tab("alarms", t("alarms") + (count ? " " + count : ""), isUrgent ? "urgent" : ""),
    tab("tickets", t("log.tickets")), tab("balance", t("balance"))];
  if (tabs.map(each => each.outerHTML).join("") !== byId("nav").innerHTML) byId("nav").replaceChildren(...tabs);
  document.title = byId("site").textContent = depot.site || "tankpanel";
  document.documentElement.lang = language;
  byId("clock").textContent = when(depot.time);
  byId("language").textContent = language === "ru" ? "EN" : "RU";
}

// Figures that can no longer be refreshed must not stay on show.
function blank() {
  byId("offline").textContent = words ? t("web.offline") : "No connection · Нет связи";
  byId("offline").hidden = false;
  byId("view").replaceChildren();
  drawn = "";
}

async function refresh() {
  const own = ++turn, [page, ...rest] = location.hash.slice(1).split("/");
  clearTimeout(timer);
  try {
    words = words || await get("/api/words?lang=" + language);
    depot = await get("/api/tanks");
    const nodes = await (page === "tank" ? tankView : page === "alarms" ? alarmsView : page === "tickets" ? ticketsView :
      page === "balance" ? balanceView : overview)(...rest);
    if (own !== turn) return;
    drawBar(page);
    byId("offline").hidden = true;
    const markup = nodes.map(node => node.outerHTML).join("");
    if (markup !== drawn) byId("view").replaceChildren(...nodes);
    drawn = markup;
  } catch {
    if (own !== turn) return;
    blank();
  }
  timer = setTimeout(refresh, REFRESH_MS);
}

byId("language").onclick = () => {
  localStorage.language = language = language === "ru" ? "en" : "ru";
  words = null;
  refresh();
};
addEventListener("hashchange", refresh);
document.addEventListener("visibilitychange", () => {  // a phone that wakes has old figures
  byId("view").replaceChildren();
  drawn = "";
  refresh();
});
refresh();
