-- An undertaking's request to the managers of one dataset.
CREATE TABLE data_requests (
    id uuid PRIMARY KEY,
    organisation uuid NOT NULL,
    dataset text NOT NULL,
    route text NOT NULL,
    query jsonb NOT NULL,
    -- As it was given, and with every vehicle described, in case a saved one is deleted. Managers see neither.
    train jsonb NOT NULL,
    described_train jsonb NOT NULL,
    -- Equal for the same route, day and train.
    check_digest bytea NOT NULL,
    status text NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'closed', 'withdrawn')),
    -- How many of its values have each status.
    counts jsonb NOT NULL,
    verdict text NOT NULL,
    due_on date NOT NULL,
    -- It is reviewed when the dataset's version or the day is another. No version asks for a review anyway.
    reviewed_version integer,
    reviewed_on date NOT NULL,
    -- Taking a review sets both. Clearing the claim discards a review that may have read too early.
    claim uuid,
    claimed_until timestamptz,
    created_at timestamptz NOT NULL DEFAULT now(),
    closed_at timestamptz
);
CREATE INDEX data_requests_by_organisation ON data_requests (organisation, created_at);
CREATE INDEX data_requests_by_dataset ON data_requests (dataset, created_at);
CREATE INDEX open_data_requests ON data_requests (dataset) WHERE status = 'open';

CREATE TABLE requested_values (
    request uuid NOT NULL REFERENCES data_requests ON DELETE CASCADE,
    position integer NOT NULL,
    value jsonb NOT NULL,
    status text NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'provided', 'not_needed')),
    PRIMARY KEY (request, position)
);

-- A manager's declaration that parameters are harmonised over a dataset's network. It is public, and never deleted.
CREATE TABLE presumptions (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    dataset text NOT NULL,
    country text NOT NULL,
    parameters text[] NOT NULL,
    reason text NOT NULL,
    organisation uuid NOT NULL,
    known_from timestamptz NOT NULL DEFAULT clock_timestamp(),
    known_until timestamptz
);
CREATE INDEX presumptions_by_country ON presumptions (country, known_until);
CREATE INDEX presumptions_by_dataset ON presumptions (dataset, known_from);
