CREATE TABLE organisations (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    name text NOT NULL,
    country text,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE UNIQUE INDEX organisations_name ON organisations (lower(name));

-- An erased user keeps a row, without anything personal, because the audit trail and the log name its id.
CREATE TABLE users (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    organisation_id uuid NOT NULL REFERENCES organisations,
    name text,
    email text,
    role text NOT NULL,
    password_hash text,
    disabled boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now(),
    erased_at timestamptz
);
CREATE UNIQUE INDEX users_email ON users (lower(email));

CREATE TABLE tokens (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    user_id uuid NOT NULL REFERENCES users,
    name text NOT NULL,
    token_hash bytea NOT NULL UNIQUE,
    scopes text[] NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    -- Null only for RINF_ADMIN_TOKEN, which lasts until it is replaced or revoked.
    expires_at timestamptz,
    last_used_at timestamptz
);
CREATE INDEX ON tokens (user_id);

CREATE TABLE sessions (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    user_id uuid NOT NULL REFERENCES users,
    cookie_hash bytea NOT NULL UNIQUE,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON sessions (user_id);

CREATE TABLE password_resets (
    user_id uuid NOT NULL REFERENCES users,
    code_hash bytea PRIMARY KEY,
    expires_at timestamptz NOT NULL
);

-- Datasets are named, not referenced: a grant or a country may precede the first submission.
CREATE TABLE grants (
    organisation_id uuid NOT NULL REFERENCES organisations,
    dataset text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (organisation_id, dataset)
);

CREATE TABLE dataset_countries (
    dataset text PRIMARY KEY,
    country text
);

-- Only those that await a decision.
CREATE TABLE access_requests (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    name text NOT NULL,
    email text NOT NULL,
    organisation_name text NOT NULL,
    country text,
    role text NOT NULL,
    reason text,
    created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE attempts (
    key_hash bytea PRIMARY KEY,
    count integer NOT NULL,
    expires_at timestamptz NOT NULL
);
CREATE INDEX ON attempts (expires_at);

-- What follows is read by other services.

CREATE VIEW organisation_names AS SELECT id, name FROM organisations;

CREATE VIEW active_users AS
SELECT id, organisation_id, role, email FROM users WHERE NOT disabled AND erased_at IS NULL;

CREATE VIEW credentials AS
SELECT
    secrets.*,
    organisation_id,
    role,
    country,
    ARRAY(SELECT dataset FROM grants WHERE grants.organisation_id = organisations.id) AS datasets,
    CASE WHEN role = 'national_registration_entity' THEN
        (SELECT jsonb_object_agg(dataset, dataset_countries.country) FROM dataset_countries)
    END AS dataset_countries
FROM (
    SELECT 'token' AS kind, id, token_hash AS secret_hash, user_id, scopes, expires_at, last_used_at FROM tokens
    UNION ALL
    SELECT 'session', id, cookie_hash, user_id, NULL, expires_at, now() FROM sessions
) AS secrets
JOIN active_users ON active_users.id = user_id
JOIN organisations ON organisations.id = organisation_id
WHERE expires_at IS NULL OR expires_at > now();

-- Skips a locked row, so that a request never waits for this.
CREATE FUNCTION note_token_use(token uuid) RETURNS boolean LANGUAGE sql SET search_path FROM CURRENT AS $$
    UPDATE tokens SET last_used_at = now()
    WHERE id = (SELECT id FROM tokens WHERE id = token FOR UPDATE SKIP LOCKED)
    RETURNING true
$$;
