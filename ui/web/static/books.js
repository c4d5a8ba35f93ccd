// The views of the journal: the tickets, the balance, and the lists of the other papers.

const PERIODS = ["shift", "last_shift", "day", "last_day", "month", "last_month", "year", "last_year"];
const ACCOUNT = ["opening_kg", "received_kg", "dispatched_kg", "adjustment_kg", "closing_kg", "unopened_kg"];
const IF_ANY = ["moved_in_kg", "moved_out_kg", "regraded_kg", "drained_kg", "transit_kg",
  "short_receipts_kg", "excess_receipts_kg", "excess_dispatches_kg", "short_dispatches_kg"];
const GRAVEST_FIRST = ["loss", "surplus", "unknown", "balanced"];
const KINDS = ["receipt", "dispatch", "internal", "through", "water", "product_change", "unopened", "cancelled"];
const PAPERS = { shifts: ["shift", "web.shifts"], handovers: ["handover", "log.handovers"], inventories: ["inventory", "log.inventories"] };

function balanceCard(line) {
  const names = [...ACCOUNT, ...IF_ANY.filter(name => line[name])];
  return keyed([line.number, line.name, line.product, line.group], make("section", "card",
    make("div", "row " + (line.finding === "balanced" ? "" : line.finding === "loss" ? "alarm" : "warn"),
      make("h2", "", line.name || productOf(line)),
      make("h2", "", quantity("gross_kg", line.unaccounted_kg), " ± ", quantity("gross_kg", line.bound_kg))),
    make("p", "", [t("finding." + line.finding), ...line.remarks.map(code => t("balance." + code))].join(". ")),
    make("div", "figures", names.map(name => figure(t(name), quantity(name, line[name])))),
    line.name ? line.adjustments.map(each => make("p", "dim", [when(each.time), t("adjustment." + each.cause), quantity("gross_kg", each.adjustment_kg)].join(" · "))) :
      line.marked.length > 0 && make("p", "warn", filled("marked_tanks", line.marked.join(", ")))));
}

function balanceView(_, chosen) {
  const span = PERIODS.includes(chosen) ? chosen : "day", gravity = line => GRAVEST_FIRST.indexOf(line.finding);
  const draw = found => [
    make("p", "", t("unaccounted_and_bound"), ": ", when(found.from), " — ", when(found.to)),
    make("div", "keys", link(paperAt("balance", { span }), "key", t("web.paper")), download("balance", t("web.download"), { span })),
    [found.depot, ...[...found.tanks, ...found.products].sort((a, b) => gravity(a) - gravity(b))].map(balanceCard)];
  return [`${t("balance")}: ${t("period." + span)}`,
    keyed("periods", make("div", "keys", PERIODS.map(each => tab("#balance/" + each, each === span, t("period." + each))))),
    awaited("/api/balance?span=" + span, draw, t("web.no_balance"))];
}

function ticketCard(ticket) {
  if (ticket.lost) return make("section", "card alarm", `№ ${ticket.n} · ${t("web.lost")}`);
  const remarks = ticket.void ? [t("void")] : ticket.conditions.map(code => t("unmet." + code));
  if (ticket.verdict === "exceeded") remarks.unshift(t("verdict.exceeded"));
  if (ticket.transit_verdict) remarks.unshift(`${t("transit." + ticket.transit_verdict)}: ${quantity("gross_kg", ticket.transit_kg)}`);
  if (ticket.correction) remarks.unshift([ticket.version !== ticket.n && filled("corrected_by", ticket.version),
    `${ticket.correction.person}: ${ticket.correction.reason}`].filter(Boolean).join(" · "));
  const kinds = [...new Set([ticket.kind, ticket.direction])].filter(Boolean).map(kind => t("choice." + kind));
  const amount = ticket.kind === "water" ? quantity("drawn_water_m3", ticket.drawn_water_m3) :
    quantity("gross_kg", ticket.kind === "product_change" ? ticket.after_kg : ticket.change_kg ?? ticket.total_kg ?? ticket.gross_kg);
  return keyed(ticket.n, link(paperAt("ticket", { n: ticket.version }), "card",
    make("div", "row", make("h2", "", `№ ${ticket.n} · `, ticket.name, ticket.arrival && " → " + ticket.arrival.name), make("h2", "", amount, " ›")),
    make("div", "row dim", make("span", "", [...kinds, when(ticket.untimed ? null : ticket.time, ticket.utc_offset_s)].join(" · ")),
      make("span", "", ticket.gross_error_pct !== null && quantity("gross_error_pct", ticket.gross_error_pct))),
    ticket.document_kg !== null && make("p", ticket.document_verdict === "explained" ? "" : "warn",
      [ticket.document_number, t("document." + ticket.document_verdict), quantity("gross_kg", ticket.document_difference_kg)].filter(Boolean).join(" · ")),
    make("p", "", [ticket.product, ticket.counterparty, ticket.vehicle, ticket.note].filter(Boolean).join(" · ")),
    remarks.map(text => make("p", "warn", text)), (ticket.notes || []).map(code => make("p", "dim", t("note." + code)))));
}

function ticketFilter(wanted) {
  const field = (name, text, control) => make("label", "", make("span", "dim", text), Object.assign(control, { name, value: wanted[name] || "" }));
  const choice = options => make("select", "", [["", t("any")], ...options].map(([value, text]) => having({ value }, make("option", "", text))));
  const products = [...new Set([...depot.tanks.map(tank => tank.product), wanted.product])].filter(Boolean).sort();
  return make("form", "card filter",
    field("tank", t("name"), choice(depot.tanks.map(tank => [tank.number, tank.name]))),
    field("product", t("ticket_product"), choice(products.map(name => [name, name]))),
    field("kind", t("kind"), choice(KINDS.map(kind => [kind, t("choice." + kind)]))),
    field("day", t("day"), having({ type: "date", min: "2000-01-01", max: "2099-12-31" }, make("input", ""))));
}

function ticketsView({ before, tank, product, kind, day }) {
  const wanted = { tank, product, kind, day }, isFiltered = Boolean(query(wanted));
  const draw = ({ tickets, older }) => [tickets.map(ticketCard),
    !tickets.length && make("p", "card", t(isFiltered ? "web.none_found" : "web.no_tickets")),
    older && make("div", "keys", link("#tickets?" + query({ ...wanted, before: older }), "key", t("web.older")))];
  return [t("log.tickets"), ticketFilter(wanted),
    keyed("keys", make("div", "keys", download("tickets", t("web.download"), wanted), isFiltered && link("#tickets", "key", t("web.clear")))),
    awaited("/api/tickets?" + query({ ...wanted, before }), draw)];
}

function paperCard(kind, { n, time, from, people, utc_offset_s }) {
  const title = kind === "shifts" ? `${when(from)} — ${when(time)}` : kind === "handovers" ? filled("handover_number", n) :
    t("act.inventory") + (n ? " № " + n : ": " + t("draft"));
  const about = kind === "shifts" ? [t("print.shift")] : [when(time, utc_offset_s), people?.join(" → ")];
  return keyed(n, link(paperAt(PAPERS[kind][0], { n }), "card", make("div", "row", make("h2", "", title), make("h2", "", "›")),
    make("p", "dim", about.filter(Boolean).join(" · "))));
}

function papersView({ before }, chosen) {
  const kind = Object.keys(PAPERS).includes(chosen) ? chosen : "shifts";
  const draw = ({ papers, older }) => [papers.map(paper => paperCard(kind, paper)),
    !papers.length && make("p", "card", t("web.no_papers")),
    make("div", "keys", older && link(`#papers/${kind}?before=${older}`, "key", t("web.older")),
      download(kind === "shifts" ? "snapshots" : kind, t("web.download")))];
  return [t(PAPERS[kind][1]),
    keyed("kinds", make("div", "keys", Object.keys(PAPERS).map(each => tab("#papers/" + each, each === kind, t(PAPERS[each][1]))))),
    awaited("/api/papers?" + query({ kind, before }), draw)];
}
