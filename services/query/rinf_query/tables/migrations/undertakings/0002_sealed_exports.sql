CREATE TABLE signing_keys (
    fingerprint text PRIMARY KEY,
    public_key text NOT NULL,
    private_key bytea,
    created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    retired_at timestamptz,
    CHECK ((private_key IS NULL) = (retired_at IS NOT NULL))
);
CREATE UNIQUE INDEX one_key_signs ON signing_keys ((true)) WHERE retired_at IS NULL;

CREATE TABLE sealed_exports (
    id uuid PRIMARY KEY,
    organisation uuid NOT NULL,
    kind text NOT NULL,
    issued_at timestamptz NOT NULL,
    -- As JSON. Not jsonb, which cannot hold every text.
    answer bytea NOT NULL
);
CREATE INDEX sealed_exports_by_organisation ON sealed_exports (organisation, issued_at DESC);

CREATE TABLE sealed_files (
    export uuid NOT NULL REFERENCES sealed_exports,
    format text NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (export, format)
);
