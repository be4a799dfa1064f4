-- The text of an alert that the query service raises. It is private, so only its id goes on the log.
CREATE TABLE notices (
    id uuid PRIMARY KEY,
    alert jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX notices_by_age ON notices (created_at);

-- Read by the notify service.
CREATE VIEW issued_notices AS SELECT id, alert FROM notices;
