-- A row is written before the submission goes to Kafka, so that its status never answers 404 after a 202.
CREATE TABLE submissions (
    id uuid PRIMARY KEY,
    submission jsonb NOT NULL,
    sha256 text NOT NULL,
    trace_id text,
    -- Set only where the request had an Idempotency-Key, for the sake of its repeats.
    acknowledged boolean NOT NULL DEFAULT false
);

-- Read by the query service.
CREATE VIEW receipts AS SELECT id, submission, trace_id FROM submissions;
