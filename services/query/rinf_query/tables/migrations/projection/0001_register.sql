CREATE TABLE datasets (
    name text PRIMARY KEY,
    version integer NOT NULL,
    country text,
    counts jsonb NOT NULL,
    published_at timestamptz NOT NULL,
    submission uuid NOT NULL
);

-- One row for each description of an element: most have one, some have one for each period of validity.
CREATE TABLE elements (
    dataset text COLLATE "C" NOT NULL,
    kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    period integer NOT NULL,
    valid datemultirange NOT NULL,
    -- The next four are without padding.
    point_id text,
    line text,
    start_id text,
    end_id text,
    summary jsonb NOT NULL,
    body bytea NOT NULL,
    since_version integer NOT NULL,
    PRIMARY KEY (kind, dataset, identity, period)
);
ALTER TABLE elements ALTER body SET STORAGE EXTERNAL;
CREATE INDEX elements_by_point ON elements (point_id) WHERE point_id IS NOT NULL;
CREATE INDEX elements_by_start ON elements (start_id) WHERE start_id IS NOT NULL;
CREATE INDEX elements_by_end ON elements (end_id) WHERE end_id IS NOT NULL;

CREATE TABLE decisions (
    id uuid PRIMARY KEY,
    dataset text NOT NULL,
    organisation uuid NOT NULL,
    status text NOT NULL,
    version integer,
    decided_at timestamptz NOT NULL,
    answer jsonb NOT NULL
);
CREATE INDEX decisions_by_dataset ON decisions (dataset, decided_at DESC);

CREATE TABLE findings (
    submission uuid NOT NULL,
    position integer NOT NULL,
    -- The group with its first examples. Not jsonb, which cannot hold every text.
    summary bytea NOT NULL,
    -- The whole group, compressed.
    complete bytea NOT NULL,
    PRIMARY KEY (submission, position)
);
