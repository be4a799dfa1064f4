CREATE TABLE subscriptions (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    organisation uuid NOT NULL,
    created_by uuid NOT NULL,
    name text,
    -- 'changes' follows the register; 'confirmations' sends a manager's own to its channels.
    topic text NOT NULL DEFAULT 'changes',
    filter jsonb NOT NULL,
    paused boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX subscriptions_by_organisation ON subscriptions (organisation, created_at);

CREATE TABLE alerts (
    id uuid PRIMARY KEY,
    -- Grows in the order of commits, so that a stream can resume from it.
    position bigint GENERATED ALWAYS AS IDENTITY UNIQUE,
    organisation uuid NOT NULL,
    subscription uuid REFERENCES subscriptions ON DELETE SET NULL,
    kind text NOT NULL,
    dataset text,
    body jsonb NOT NULL,
    traceparent text,
    created_at timestamptz NOT NULL,
    acknowledged_at timestamptz
);
CREATE INDEX alerts_by_organisation ON alerts (organisation, position);
CREATE INDEX alerts_by_subscription ON alerts (subscription, position);
