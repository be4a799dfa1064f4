-- Digests of the names by which an update finds an element, and of the elements of the track-level network that it
-- refers to. Both are null for an element without topology, which therefore adds nothing to the indexes.
ALTER TABLE elements ADD names bigint[], ADD uses bigint[];

-- Without fastupdate, since every look-up would read the list of pending entries.
CREATE INDEX elements_by_name ON elements USING gin (names) WITH (fastupdate = off) WHERE names IS NOT NULL;
CREATE INDEX elements_by_use ON elements USING gin (uses) WITH (fastupdate = off) WHERE uses IS NOT NULL;
