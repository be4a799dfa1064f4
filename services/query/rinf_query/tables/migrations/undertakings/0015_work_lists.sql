-- What the managers of a dataset note about its findings. `finding` is an id in projection.standing_findings.
CREATE TABLE finding_assignments (
    dataset text COLLATE "C" NOT NULL,
    finding bigint NOT NULL,
    assignee uuid NOT NULL,
    PRIMARY KEY (dataset, finding)
);

-- A replaced or withdrawn acceptance is kept, for certificates about the past.
CREATE TABLE finding_acceptances (
    dataset text COLLATE "C" NOT NULL,
    finding bigint NOT NULL,
    reason text NOT NULL,
    until date NOT NULL,
    accepted_by uuid NOT NULL,
    known_from timestamptz NOT NULL,
    known_until timestamptz
);
CREATE UNIQUE INDEX current_finding_acceptances ON finding_acceptances (dataset, finding) WHERE known_until IS NULL;
