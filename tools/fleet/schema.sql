-- The fleet's database, for PostgreSQL and SQLite alike. Times are seconds since 1970.
-- This is format 1. Every database, new or old, is then taken through the later ones.
-- The store puts its own expression for the present time in place of NOW_S.

CREATE TABLE format (version INTEGER NOT NULL);
INSERT INTO format VALUES (1);

CREATE TABLE panels (
    panel TEXT PRIMARY KEY, site TEXT, version TEXT, status TEXT, heard_at BIGINT
);
CREATE TABLE tanks (
    panel TEXT, number INTEGER, name TEXT, product TEXT, quality TEXT, measured_at BIGINT,
    level_mm NUMERIC, volume_m3 NUMERIC, gross_kg NUMERIC, net_kg NUMERIC,
    PRIMARY KEY (panel, number)
);
-- The last number that each log has given, as its panel says.
CREATE TABLE logs (panel TEXT, log TEXT, last_n BIGINT, PRIMARY KEY (panel, log));
CREATE TABLE records (
    panel TEXT, log TEXT, n BIGINT, checksum TEXT, prev TEXT, recorded_at BIGINT, body TEXT,
    PRIMARY KEY (panel, log, n, checksum)
);
CREATE TABLE tickets (
    panel TEXT, n BIGINT, checksum TEXT, tank INTEGER, name TEXT, kind TEXT, direction TEXT,
    opened_at BIGINT, closed_at BIGINT, gross_kg NUMERIC, net_kg NUMERIC, gross_error_pct NUMERIC,
    verdict TEXT, conditions TEXT, proof TEXT,
    PRIMARY KEY (panel, n, checksum)
);
CREATE INDEX unproved ON tickets (proof, panel) WHERE proof IN ('due', 'waiting');
-- The settings and the tables that records name.
CREATE TABLE blobs (
    panel TEXT, checksum TEXT, part BIGINT, body TEXT, PRIMARY KEY (panel, checksum, part)
);
-- What a panel says that it no longer has.
CREATE TABLE losses (
    panel TEXT, log TEXT, first_n BIGINT, last_n BIGINT, PRIMARY KEY (panel, log, first_n, last_n)
);
-- Messages that are not what their topic promises, with the start of each in hexadecimal.
CREATE TABLE rejected (
    checksum TEXT PRIMARY KEY, topic TEXT, reason TEXT, received_at BIGINT, start TEXT
);

CREATE VIEW silent_panels AS
SELECT panel, site, status, heard_at FROM panels
WHERE COALESCE(status, '') = 'offline' OR COALESCE(heard_at, 0) < NOW_S - 300;

-- A tank with no figure, or of a silent panel, is counted and not summed.
CREATE VIEW stock AS
SELECT site, product, COUNT(*) AS tanks,
    COUNT(*) - COUNT(gross_kg) AS without_figure,
    COUNT(CASE WHEN gross_kg IS NOT NULL AND quality <> 'good' THEN 1 END) AS not_good,
    SUM(gross_kg) AS gross_kg, SUM(volume_m3) AS volume_m3
FROM (
    SELECT COALESCE(p.site, p.panel) AS site, t.product, t.quality,
        CASE WHEN s.panel IS NULL THEN t.gross_kg END AS gross_kg,
        CASE WHEN s.panel IS NULL THEN t.volume_m3 END AS volume_m3
    FROM tanks t JOIN panels p ON p.panel = t.panel LEFT JOIN silent_panels s ON s.panel = t.panel
) AS live
GROUP BY site, product;

CREATE VIEW movements AS
SELECT COALESCE(p.site, p.panel) AS site, t.panel, t.n AS ticket, t.tank, t.name, t.kind, t.direction,
    t.opened_at, t.closed_at, t.gross_kg, t.net_kg, t.gross_error_pct, t.verdict, t.conditions, t.proof
FROM tickets t JOIN panels p ON p.panel = t.panel;

CREATE VIEW missing_records AS
SELECT panel, log, before + 1 AS first_n, n - 1 AS last_n,
    CASE WHEN EXISTS (
        SELECT 1 FROM losses l
        WHERE l.panel = steps.panel AND l.log = steps.log AND l.first_n < steps.n AND l.last_n > before
    ) THEN 'panel' ELSE 'transit' END AS lost_in
FROM (
    SELECT panel, log, n, LAG(n, 1, CAST(0 AS BIGINT)) OVER (PARTITION BY panel, log ORDER BY n) AS before
    FROM (SELECT panel, log, n FROM records UNION SELECT panel, log, last_n + 1 FROM logs) AS numbers
) AS steps
WHERE n > before + 1;

CREATE VIEW chain_faults AS
SELECT panel, log, n, 'two_records' AS fault FROM records GROUP BY panel, log, n HAVING COUNT(*) > 1
UNION ALL
SELECT b.panel, b.log, b.n, 'broken_link'
FROM records b JOIN records a ON a.panel = b.panel AND a.log = b.log AND a.n = b.n - 1
WHERE b.prev <> ''
GROUP BY b.panel, b.log, b.n, b.checksum
HAVING COUNT(CASE WHEN a.checksum = b.prev THEN 1 END) = 0;
