-- Changes that the projection had not stored in time. Their routes are queued once it has.
CREATE TABLE deferred_changes (
    decision uuid PRIMARY KEY,
    number   bigint GENERATED ALWAYS AS IDENTITY,
    dataset  text NOT NULL,
    points   text[] NOT NULL,
    cause    jsonb NOT NULL
);
CREATE INDEX ON deferred_changes (dataset, number);
