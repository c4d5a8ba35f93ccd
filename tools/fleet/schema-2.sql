-- From format 1 to format 2: corrections, and transfers between two tanks.
-- The store puts its own words for replacing a view in place of RENEW_VIEW.

CREATE TABLE ticket_sides (
    panel TEXT, n BIGINT, checksum TEXT, tank INTEGER, original BIGINT, name TEXT, kind TEXT,
    direction TEXT, opened_at BIGINT, closed_at BIGINT, gross_kg NUMERIC, net_kg NUMERIC,
    gross_error_pct NUMERIC, verdict TEXT, conditions TEXT, product TEXT, counterparty TEXT,
    vehicle TEXT, document_number TEXT, document_kg NUMERIC,
    PRIMARY KEY (panel, n, checksum, tank)
);
CREATE TABLE replacements (panel TEXT, n BIGINT, by_n BIGINT, PRIMARY KEY (panel, n, by_n));

-- Each movement once, in its latest version, under the number that it was first given.
RENEW_VIEW movements AS
SELECT COALESCE(p.site, p.panel) AS site, s.panel, s.original AS ticket, s.tank, s.name, s.kind,
    s.direction, s.opened_at, s.closed_at, s.gross_kg, s.net_kg, s.gross_error_pct, s.verdict,
    s.conditions, t.proof, s.n AS version, s.product, s.counterparty, s.vehicle, s.document_number,
    s.document_kg
FROM ticket_sides s
JOIN tickets t ON t.panel = s.panel AND t.n = s.n AND t.checksum = s.checksum
JOIN panels p ON p.panel = s.panel
WHERE NOT EXISTS (SELECT 1 FROM replacements r WHERE r.panel = s.panel AND r.n = s.n);

UPDATE format SET version = 2;
