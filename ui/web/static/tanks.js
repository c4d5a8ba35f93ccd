// The views of what is now: the depot, one tank with its trend, and the alarms.
// A view returns its title, and then its nodes.

const GRID = ["net_kg", "net_error_pct", "temp_c", "volume_m3", "volume15_m3", "volume20_m3",
  "rho_tank", "rho15", "rho20", "water_level_mm", "water_volume_m3", "ullage_m3",
  "fill_pct", "free_m3", "free_kg", "pumpable_m3", "pumpable_kg"];
const SPANS = { hour: 1, day: 24, week: 168, month: 720 };
const TRENDS = ["level_mm", "gross_kg", "temp_c"];

let pointed = null;  // the place in the trend that is under the pointer

const toneOf = quality => quality === "good" ? "" : ["invalid", "stale"].includes(quality) ? "alarm" : "warn";
const isDoubted = tank => tank.doubts.length > 0;  // then no error bound holds
const productOf = line => line.product || t(line.group ? "choice." + line.group : "whole_depot");

function vessel(tank) {
  const layer = mm => having({ style: `height: ${Math.min(100, 100 * mm / tank.height_mm)}%` }, make("i", ""));
  const isKnown = tank.level_mm !== null && tank.height_mm;
  return make("div", "vessel " + tank.colour, isKnown ? [layer(tank.level_mm), layer(tank.water_level_mm || 0)] : "?");
}

function movement(tank) {
  const way = tank.direction > 0 ? "↑ " + t("web.filling") : tank.direction < 0 ? "↓ " + t("web.emptying") : tank.level_mm !== null && t("web.still");
  const flow = tank.flow_th !== null && quantity("flow_th", Math.abs(tank.flow_th));
  const opened = tank.transfer && tank.transfer !== "unopened" && filled("web.opened", t("choice." + (tank.other_tank ? "internal" : tank.transfer)));
  return make("p", tank.direction ? "moving" : "dim", [way, flow, opened].filter(Boolean).join(" · "));
}

function summary(tank) {
  const bound = tank.gross_error_pct !== null && !isDoubted(tank) && quantity("gross_error_pct", tank.gross_error_pct);
  const room = [quantity("free_m3", tank.free_m3), tank.free_kg !== null && quantity("free_kg", tank.free_kg)];
  return [vessel(tank), make("div", "",
    make("h2", "", tank.name),
    make("p", "dim", tank.product),
    make("p", "", make("span", "big " + toneOf(tank.quality), quantity("gross_kg", tank.gross_kg)), " ", make("span", "dim", bound)),
    make("p", toneOf(tank.qualities.level_mm), quantity("level_mm", tank.level_mm), " · ", quantity("fill_pct", tank.fill_pct)),
    make("p", "", t("short.free"), ": ", room.filter(Boolean).join(" · ")),
    movement(tank),
    make("p", toneOf(tank.quality) || "dim", t("quality." + (tank.quality === "outside" && isDoubted(tank) ? "doubted" : tank.quality))),
    tank.reason && make("p", "alarm", tank.reason),
    tank.advice && make("p", "", tank.advice),
    !tank.in_service && make("p", "warn", "× " + t("out_of_service")),
    tank.alarms.map(kind => make("p", "alarm", "! " + t("alarm." + kind))))];
}

function total(sum) {
  const own = numbers => depot.tanks.filter(tank => numbers.includes(tank.number));
  const remark = (key, tanks) => tanks.length > 0 && make("p", "warn", filled(key, tanks.map(tank => tank.name).join(", ")));
  const usable = own(sum.tanks).filter(tank => tank.in_service && tank.free_m3 !== null);
  const free = usable.length ? usable.reduce((m3, tank) => m3 + tank.free_m3, 0) : null;
  const others = own(sum.tanks).filter(tank => !usable.includes(tank)).map(tank => tank.name).join(", ");
  return make("div", "", make("span", "dim", productOf(sum)),
    make("b", "", quantity("gross_kg", sum.missing.length < sum.tanks.length ? sum.gross_kg : null)),
    remark("not_counted", own(sum.missing)), remark("counted_in_doubt", own(sum.doubtful)),
    make("p", "dim", t("short.free"), ": ", quantity("free_m3", free), others && ". " + filled("web.free_lacks", others)));
}

function depotView() {
  if (!depot.tanks.length) return [t("web.tanks"), make("p", "card", t("no_tanks"))];
  const cards = depot.tanks.map(tank => keyed(tank.number, link("#tank/" + tank.number, "card tank", summary(tank))));
  return [t("web.tanks"), make("section", "card figures totals", depot.totals.map(total)), make("div", "cards", cards),
    make("div", "keys", download("tanks", t("web.download")), download("snapshots", t("log.snapshots") + " (CSV)"))];
}

function drawing(tag, attributes, ...children) {
  const node = having(attributes, document.createElementNS("http://www.w3.org/2000/svg", tag));
  node.append(...children);
  return node;
}

function chart({ name, values, time, step_s }) {
  const known = values.filter(value => value !== null), count = values.length;
  if (!known.length) return make("p", "dim", t("web.no_trend"));
  const low = Math.min(...known), high = Math.max(...known);
  const y = value => high > low ? 97 - 94 * (value - low) / (high - low) : 50;
  const timeAt = at => when(time === null ? null : time - time % step_s - step_s * (count - 1 - at));
  const line = values.map((value, at) =>  // a gap stays a gap
    value === null ? "" : `${at && values[at - 1] !== null ? "L" : "M"}${at + 0.5} ${y(value)}h0`).join("");
  const reading = pointed === null ? t("web.pointing") : `${timeAt(pointed)} · ${quantity(name, values[pointed] ?? null)}`;
  const x = pointed === null ? -count : pointed + 0.5;
  const svg = drawing("svg", { viewBox: `0 0 ${count} 100`, preserveAspectRatio: "none" },
    drawing("path", { d: line }), drawing("line", { x1: x, x2: x, y1: 0, y2: 100 }));
  const slider = { tabindex: 0, role: "slider", "aria-label": t(name), "aria-valuemin": 0, "aria-valuemax": count - 1,
    "aria-valuenow": pointed ?? count - 1, "aria-valuetext": reading };
  return [make("output", pointed === null ? "dim" : "", reading), make("p", "dim", quantity(name, high)),
    having(slider, make("div", "chart", svg)), make("p", "dim", quantity(name, low)),
    make("div", "row dim", make("span", "", timeAt(0)), make("span", "", timeAt(count - 1)))];
}

// Returns whether the event has moved the mark on a trend.
function pointAt(event) {
  const area = event.target.closest?.(".chart");
  if (!area) return false;
  const last = Number(area.getAttribute("aria-valuemax")), from = pointed ?? last + 1, box = area.getBoundingClientRect();
  const to = event.key ? { ArrowLeft: from - 1, ArrowRight: from + 1, Home: 0, End: last }[event.key] :
    Math.floor((last + 1) * (event.clientX - box.left) / box.width);
  if (to === undefined) return false;
  if (event.key) event.preventDefault();
  pointed = Math.max(0, Math.min(last, to));
  return true;
}

function tankView(_, number, name = "level_mm", span = "hour") {
  const tank = depot.tanks.find(each => each.number === Number(number));
  if (!tank || !Object.keys(SPANS).includes(span) || !TRENDS.includes(name)) return depotView();
  const choice = (text, toName, toSpan) => tab(`#tank/${tank.number}/${toName}/${toSpan}`, toName === name && toSpan === span, text);
  const shown = each => figure(label(each), quantity(each, isDoubted(tank) && each.includes("_error_") ? null : tank[each]),
    toneOf(tank.qualities[each] || tank.quality));
  const remarks = [...new Set([...tank.doubts, ...tank.conditions])].map(code => t("unmet." + code));
  if (tank.verdict === "exceeded" && !isDoubted(tank)) remarks.push(t("verdict.exceeded"));
  const card = (key, classes, children) => present([children]).length > 0 && keyed(key, make("section", "card " + classes, children));
  return [tank.name,
    card("summary", "tank", summary(tank)),
    card("remarks", "warn", remarks.map(text => make("p", "", text))),
    card("notes", "dim", tank.notes.map(code => make("p", "", t("note." + code)))),
    card("figures", "figures", [...GRID, ...["vapour_kg", "total_kg", "air_weight_kg"].filter(each => tank[each] !== null)].map(shown)),
    card("trend", "", [make("h2", "", t("trends")),
      make("div", "keys", TRENDS.map(each => choice(t(each), each, span))),
      make("div", "trend", awaited(`/api/tanks/${tank.number}/trend?name=${name}&hours=${SPANS[span]}`, chart)),
      make("div", "keys", Object.keys(SPANS).map(each => choice(t("span." + each), name, each)),
        download("trend", t("web.download"), { tank: tank.number, name, hours: SPANS[span] }))])];
}

function alarmsView() {
  const rows = depot.alarms.map(alarm => keyed(alarm.tank + alarm.alarm, make("section", "card",
    make("h2", !alarm.active ? "" : alarm.acknowledged ? "warn" : "alarm", alarm.name && alarm.name + ": ", t("alarm." + alarm.alarm)),
    make("p", "dim", [when(alarm.since), t(alarm.active ? "web.active" : "web.cleared"),
      t(alarm.shelved ? "web.shelved" : alarm.acknowledged ? "web.acknowledged" : "web.unacknowledged"),
      t("priority." + alarm.priority)].join(" · ")),
    alarm.active && make("p", "", words["advice." + alarm.alarm] || words["unmet." + alarm.alarm]))));
  return [t("alarms"), rows.length ? rows : make("p", "card", t("web.no_alarms")),
    make("div", "keys", download("standing-alarms", t("web.download")), download("alarms", t("history") + " (CSV)"))];
}
