-- What each dry run would do to the watched routes. Until `impact` is known, the rows are a queue.
CREATE TABLE dry_runs (
    submission uuid PRIMARY KEY,
    dataset text NOT NULL,
    -- The decision's parcel. Its chunks are dropped once they are counted.
    parcel jsonb NOT NULL,
    chunks bytea[] NOT NULL,
    impact jsonb,
    -- Taking one moves this to when another instance may take over.
    due_at timestamptz NOT NULL DEFAULT now(),
    attempts integer NOT NULL DEFAULT 0,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX dry_runs_by_age ON dry_runs (created_at);
CREATE INDEX dry_runs_to_count ON dry_runs (due_at) WHERE impact IS NULL;
