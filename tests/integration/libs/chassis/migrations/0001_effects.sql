-- No unique constraint: an event that is applied twice must show.
CREATE TABLE effects (
    number   bigint GENERATED ALWAYS AS IDENTITY,
    key      text NOT NULL,
    event_id text NOT NULL
);
