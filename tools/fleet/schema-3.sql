-- From format 2 to format 3: each tank's last message is kept whole, with all of its figures.

ALTER TABLE tanks ADD COLUMN body TEXT;

UPDATE format SET version = 3;
