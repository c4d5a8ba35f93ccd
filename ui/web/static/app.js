// Asks the panel, and keeps the page up to date. The live figures never wait for a slow answer.

const REFRESH_MS = 2000, PATIENCE_MS = 8000, OLDEST_MS = 6000, SLOW_MS = 30000, ASKING_MS = 700;
const VIEWS = { "": depotView, tank: tankView, alarms: alarmsView, tickets: ticketsView, balance: balanceView, papers: papersView };

let heardAt = 0, turn = 0, timer = 0, shownPlace = "";
let slow = {};  // the one slow answer that the page shows: its path, and what became of it

const ask = path => fetch(location.origin + path, { signal: AbortSignal.timeout(PATIENCE_MS) });

async function get(path) {
  const reply = await ask(path);
  if (reply.status !== 200) throw new Error(reply.status);
  return reply.json();
}

// What took the panel long is asked for less often. A failure is not kept.
async function renew(own) {
  const began = Date.now();
  own.dueAt = Infinity;
  try {
    let reply;
    while ((reply = await ask(own.path + "&soon=1")).status === 202 && own === slow) {
      await new Promise(done => setTimeout(done, ASKING_MS));
    }
    if (![200, 400, 404].includes(reply.status)) throw new Error(reply.status);
    Object.assign(own, { found: await reply.json(), hasFailed: false });
    own.dueAt = Date.now() + Math.max(SLOW_MS, 10 * (Date.now() - began));
  } catch {
    Object.assign(own, { found: null, hasFailed: true, dueAt: Date.now() + ASKING_MS });
  }
  draw();
}

// Followed as a link, a file that is not ready would take this page away and leave a notice.
let isSaving = false;
async function save(address) {
  if (isSaving) return;
  isSaving = true;
  document.body.style.cursor = "progress";
  try {
    let reply;
    while ([202, 503].includes((reply = await fetch(address)).status)) {
      await new Promise(done => setTimeout(done, ASKING_MS));
    }
    if (reply.status !== 200) throw new Error(reply.status);
    const file = document.createElement("a");
    [file.href, file.download] = [URL.createObjectURL(await reply.blob()), new URL(address).pathname.slice(1)];
    file.click();
    setTimeout(() => URL.revokeObjectURL(file.href), SLOW_MS);
  } catch {
    location.href = address;  // that page says why
  }
  isSaving = false;
  document.body.style.cursor = "";
}

// The nodes that `show` makes of a slow answer, or else a word of why there are none yet.
function awaited(path, show, refused = t("web.failed")) {
  if (slow.path !== path) [slow, pointed] = [{ path, dueAt: 0 }, null];
  if (Date.now() >= slow.dueAt) renew(slow);
  if (slow.found && !slow.found.error) return show(slow.found);
  return keyed("wait", having({ role: "status" }, make("p", "card dim", slow.found ? refused : t(slow.hasFailed ? "web.failed" : "web.preparing"))));
}

function drawBar(page) {
  const isUrgent = depot.alarms.some(alarm => !alarm.acknowledged), count = depot.alarms.length;
  const names = { "": t("web.tanks"), alarms: t("alarms") + (count ? " " + count : ""), tickets: t("log.tickets"), balance: t("balance"), papers: t("papers") };
  patch(byId("nav"), Object.entries(names).map(([name, text]) => tab("#" + name, page === name, text, name === "alarms" && isUrgent ? "urgent" : "")));
  const texts = { site: depot.site || "tankpanel", clock: when(depot.time), language: t("web.language"), "commas-label": t("web.commas") };
  for (const [id, text] of Object.entries(texts)) patch(byId(id), [new Text(text)]);
  byId("commas").checked = (delimiter || depot.csv_delimiter) === "comma";
  document.documentElement.lang = language;
}

function draw() {
  if (!depot || !words) return;
  const [path, search] = location.hash.slice(1).split("?"), [page, ...rest] = path.split("/");
  const given = Object.fromEntries(new URLSearchParams(search));
  const [title, ...nodes] = (Object.keys(VIEWS).includes(page) ? VIEWS[page] : depotView)(given, ...rest);
  drawBar(page);
  document.title = `${title} · ${depot.site || "tankpanel"}`;
  patch(byId("view"), [keyed(page, make("div", "view", make("h1", "unseen", title), nodes))]);
  const place = [page, page === "tank" && rest[0], given.before].join();
  if (shownPlace && place !== shownPlace) {
    scrollTo(0, 0);
    if (document.activeElement === document.body) byId("view").focus({ preventScroll: true });
  }
  shownPlace = place;
}

// Figures that can no longer be refreshed must not stay on show.
function blank() {
  [depot, slow] = [null, {}];
  byId("offline").textContent = document.title = words ? t("web.offline") : "No connection · Нет связи";
  byId("offline").hidden = false;
  byId("view").replaceChildren();
  byId("clock").textContent = "";
}

async function refresh() {
  const own = ++turn;
  clearTimeout(timer);
  try {
    const phrases = words?.language === language ? words : { ...await get("/api/words?lang=" + language), language };
    const found = await get("/api/tanks?lang=" + language);
    if (own !== turn) return;
    [words, depot, heardAt] = [phrases, found, Date.now()];
    byId("offline").hidden = true;
    draw();
  } catch {
    if (own !== turn) return;
    if (Date.now() - heardAt > OLDEST_MS) blank();
  }
  byId("view").classList.toggle("old", Date.now() - heardAt > OLDEST_MS);
  timer = setTimeout(refresh, REFRESH_MS);
}

byId("language").onclick = () => {
  remember("language", language = words?.language === "ru" ? "en" : "ru");
  refresh();
};
byId("commas").onchange = event => {
  remember("delimiter", delimiter = event.target.checked ? "comma" : "semicolon");
  draw();
};
byId("view").onchange = ({ target: { form } }) => {
  if (form.checkValidity()) location.hash = "tickets?" + query(Object.fromEntries(new FormData(form)));
};
byId("view").addEventListener("click", event => {
  const file = event.target.closest("a");
  if (!file?.pathname.endsWith(".csv")) return;
  event.preventDefault();
  save(location.origin + file.pathname + file.search);
});
byId("view").onsubmit = event => event.preventDefault();
for (const kind of ["pointerdown", "pointermove", "keydown"]) byId("view").addEventListener(kind, event => pointAt(event) && draw());
addEventListener("hashchange", draw);
document.addEventListener("visibilitychange", () => {  // a phone that wakes has old figures
  if (Date.now() - heardAt > OLDEST_MS) {
    byId("view").classList.add("old");
    slow = {};
  }
  if (!document.hidden) refresh();
});
refresh();
