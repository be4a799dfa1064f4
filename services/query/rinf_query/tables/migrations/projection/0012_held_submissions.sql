ALTER TABLE decisions
    -- Null in rows of earlier releases, where ingest's receipt names the user.
    ADD submitter uuid,
    ADD approver uuid,
    -- Set for the dry run that stands for a held submission.
    ADD check_of uuid;

-- The submissions that wait, or were returned or cancelled. A row goes when its submission gets a decision.
CREATE TABLE held (
    id uuid PRIMARY KEY,
    status text NOT NULL,
    checked_as uuid NOT NULL,
    approver uuid
);

CREATE TABLE reviews (
    id uuid PRIMARY KEY,
    submission uuid NOT NULL,
    position bigint GENERATED ALWAYS AS IDENTITY,
    action text NOT NULL,
    reviewer uuid,
    comment text,
    received_at timestamptz NOT NULL,
    -- False if another step had ended the wait first.
    took_effect boolean NOT NULL
);
CREATE INDEX reviews_by_submission ON reviews (submission, position);

CREATE VIEW submissions AS
SELECT id, dataset, organisation, status, decided_at, answer, submitter, approver, id AS checked_as
FROM decisions WHERE check_of IS NULL
UNION ALL
SELECT held.id, dataset, organisation, held.status, decided_at, answer, submitter, held.approver, checked_as
FROM held JOIN decisions ON decisions.id = checked_as;
