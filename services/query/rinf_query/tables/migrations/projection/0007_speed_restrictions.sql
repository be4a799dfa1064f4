-- Every revision. They are few and small, so the past is kept here too.
CREATE TABLE speed_restrictions (
    dataset text COLLATE "C" NOT NULL,
    id text COLLATE "C" NOT NULL,
    revision integer NOT NULL,
    request uuid NOT NULL,
    -- No day lies between them if it was lifted before it began.
    first_day date NOT NULL,
    last_day date NOT NULL,
    known_from timestamptz NOT NULL,
    known_until timestamptz,
    body jsonb NOT NULL,
    PRIMARY KEY (dataset, id, revision)
);
CREATE INDEX speed_restrictions_at_present ON speed_restrictions (last_day) WHERE known_until IS NULL;

CREATE TABLE restriction_decisions (
    id uuid PRIMARY KEY,
    answer jsonb NOT NULL
);

-- For other services: the requests whose decision readers can see.
CREATE VIEW readable_restriction_decisions AS SELECT id AS request FROM restriction_decisions;
