-- A judgement never changes, since a sealed check may cite it. It only ends.
CREATE TABLE assessments (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    organisation uuid NOT NULL,
    author uuid NOT NULL,
    -- The id of a saved vehicle or train, or the name of an example.
    vehicle text NOT NULL,
    vehicle_name text NOT NULL,
    -- Its values when it was assessed.
    vehicle_values jsonb NOT NULL,
    row smallint NOT NULL,
    scope jsonb NOT NULL,
    outcome text NOT NULL,
    conditions text[] NOT NULL,
    reason text NOT NULL,
    -- By dataset: the digest of the values that it rests on, and a version that is known to hold them.
    basis jsonb NOT NULL,
    valid_until date,
    values_change_on date,
    renews uuid UNIQUE REFERENCES assessments,
    status text NOT NULL DEFAULT 'active' CHECK (status IN ('active', 'lapsed', 'withdrawn')),
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    ended_at timestamptz,
    ended_because text[] NOT NULL DEFAULT '{}'
);
CREATE INDEX assessments_by_organisation ON assessments (organisation, created_at);
CREATE INDEX active_assessments ON assessments (organisation, vehicle) WHERE status = 'active';

CREATE TABLE assessment_evidence (
    assessment uuid PRIMARY KEY REFERENCES assessments,
    name text NOT NULL,
    sha256 text NOT NULL,
    content bytea NOT NULL
);

-- The values behind a digest, compressed, so that an alert can say what changed. Assessments share them.
CREATE TABLE assessed_values (
    digest text PRIMARY KEY,
    content bytea NOT NULL,
    used_at timestamptz NOT NULL DEFAULT now()
);
