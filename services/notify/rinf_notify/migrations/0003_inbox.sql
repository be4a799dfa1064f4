-- A manager's many confirmations must not slow down the list of its alerts.
CREATE INDEX alerts_by_kind ON alerts (organisation, kind, position);
CREATE INDEX alerts_by_age ON alerts (created_at);

CREATE TABLE feeds (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    user_id uuid NOT NULL,
    organisation uuid NOT NULL,
    secret_hash bytea NOT NULL UNIQUE,
    name text NOT NULL,
    filter jsonb NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX feeds_by_user ON feeds (user_id);
