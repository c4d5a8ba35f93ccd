-- From format 1 to format 2: corrections, transfers between two tanks, and replaced panels.
-- The store puts its own words for replacing a view in place of RENEW_VIEW, and the time as before.

CREATE TABLE ticket_sides (
    panel TEXT, n BIGINT, checksum TEXT, tank INTEGER, original BIGINT, name TEXT, kind TEXT,
    direction TEXT, opened_at BIGINT, closed_at BIGINT, gross_kg NUMERIC, net_kg NUMERIC,
    gross_error_pct NUMERIC, verdict TEXT, conditions TEXT, product TEXT, counterparty TEXT,
    vehicle TEXT, document_number TEXT, document_kg NUMERIC,
    PRIMARY KEY (panel, n, checksum, tank)
);
CREATE TABLE replacements (panel TEXT, n BIGINT, by_n BIGINT, PRIMARY KEY (panel, n, by_n));

-- A panel that was restored from another's backup: the last number of each log that came with it.
CREATE TABLE restores (panel TEXT, log TEXT, last_n BIGINT, PRIMARY KEY (panel, log));
-- Panels that have held one journal in turn share its `history`, which is the first one's name.
CREATE TABLE successions (panel TEXT PRIMARY KEY, history TEXT, turn INTEGER);
CREATE INDEX same_record ON records (checksum);

CREATE VIEW histories AS
SELECT p.panel, COALESCE(s.history, p.panel) AS history, COALESCE(s.turn, 0) AS turn,
    CASE WHEN EXISTS (
        SELECT 1 FROM successions l WHERE l.history = s.history AND l.turn > s.turn
    ) THEN 1 ELSE 0 END AS replaced
FROM panels p LEFT JOIN successions s ON s.panel = p.panel;

RENEW_VIEW silent_panels AS
SELECT p.panel, p.site, p.status, p.heard_at FROM panels p JOIN histories h ON h.panel = p.panel
WHERE h.replaced = 0
    AND (COALESCE(p.status, '') = 'offline' OR COALESCE(p.heard_at, 0) < NOW_S - 300);

-- A tank with no figure, or of a silent panel, is counted and not summed.
RENEW_VIEW stock AS
SELECT site, product, COUNT(*) AS tanks,
    COUNT(*) - COUNT(gross_kg) AS without_figure,
    COUNT(CASE WHEN gross_kg IS NOT NULL AND quality <> 'good' THEN 1 END) AS not_good,
    SUM(gross_kg) AS gross_kg, SUM(volume_m3) AS volume_m3
FROM (
    SELECT COALESCE(p.site, p.panel) AS site, t.product, t.quality,
        CASE WHEN s.panel IS NULL THEN t.gross_kg END AS gross_kg,
        CASE WHEN s.panel IS NULL THEN t.volume_m3 END AS volume_m3
    FROM tanks t JOIN panels p ON p.panel = t.panel JOIN histories h ON h.panel = t.panel
    LEFT JOIN silent_panels s ON s.panel = t.panel
    WHERE h.replaced = 0
) AS live
GROUP BY site, product;

-- A history's gaps stand under the name of its last panel.
RENEW_VIEW missing_records AS
SELECT panel, log, before + 1 AS first_n, n - 1 AS last_n,
    CASE WHEN EXISTS (
        SELECT 1 FROM losses l
        WHERE l.panel = steps.panel AND l.log = steps.log AND l.first_n < steps.n AND l.last_n > before
    ) THEN 'panel' ELSE 'transit' END AS lost_in
FROM (
    SELECT panel, log, n, LAG(n, 1, CAST(0 AS BIGINT)) OVER (PARTITION BY panel, log ORDER BY n) AS before
    FROM (
        SELECT z.panel, r.log, r.n FROM records r JOIN histories h ON h.panel = r.panel
        JOIN histories z ON z.history = h.history AND z.replaced = 0
        UNION
        SELECT l.panel, l.log, l.last_n + 1 FROM logs l JOIN histories h ON h.panel = l.panel
        WHERE h.replaced = 0
    ) AS numbers
) AS steps
WHERE n > before + 1;

-- Ticket numbers that a panel and the one that replaced it have both given.
CREATE VIEW reused_numbers AS
SELECT s.history, t.n AS ticket FROM tickets t JOIN successions s ON s.panel = t.panel
GROUP BY s.history, t.n HAVING COUNT(DISTINCT t.checksum) > 1;

-- Each movement once, in its latest version, under the number that it was first given.
RENEW_VIEW movements AS
SELECT COALESCE(p.site, p.panel) AS site, s.panel, s.original AS ticket, s.tank, s.name, s.kind,
    s.direction, s.opened_at, s.closed_at, s.gross_kg, s.net_kg, s.gross_error_pct, s.verdict,
    s.conditions, t.proof, s.n AS version, s.product, s.counterparty, s.vehicle, s.document_number,
    s.document_kg
FROM ticket_sides s
JOIN tickets t ON t.panel = s.panel AND t.n = s.n AND t.checksum = s.checksum
JOIN panels p ON p.panel = s.panel
LEFT JOIN successions own ON own.panel = s.panel
WHERE NOT EXISTS (SELECT 1 FROM replacements r WHERE r.panel = s.panel AND r.n = s.n)
    AND NOT EXISTS (
        SELECT 1 FROM successions other JOIN replacements r ON r.panel = other.panel
        WHERE other.history = own.history AND r.n = s.n
    )
    AND NOT EXISTS (
        SELECT 1 FROM successions other JOIN tickets same ON same.panel = other.panel
        WHERE other.history = own.history AND other.turn < own.turn
            AND same.n = s.n AND same.checksum = s.checksum
    );

UPDATE format SET version = 2;
