-- What a full file does to each value of the partial updates that stood, in the order in which they are listed.
CREATE TABLE merged_values (
    submission uuid NOT NULL,
    position integer NOT NULL,
    outcome text NOT NULL,
    is_conflict boolean NOT NULL,
    -- JSON as bytes, since a rejected file may hold characters that PostgreSQL has no text for.
    record bytea NOT NULL,
    PRIMARY KEY (submission, position)
);

-- For notify, which tells the authors of the updates that a file undoes.
CREATE VIEW published_updates AS
SELECT id, organisation, decided_at AS published_at, answer->>'comment' AS comment
FROM decisions WHERE status = 'published' AND answer->>'kind' = 'update';
