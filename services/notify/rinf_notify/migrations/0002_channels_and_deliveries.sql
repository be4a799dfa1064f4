CREATE TABLE channels (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    subscription uuid NOT NULL REFERENCES subscriptions ON DELETE CASCADE,
    type text NOT NULL,
    url text,
    -- Signs a webhook's messages, or stands in an e-mail's unsubscribe link.
    secret text NOT NULL UNIQUE,
    previous_secret text,
    previous_secret_until timestamptz,
    -- A user, not an address, so that erasing the user leaves nothing here.
    recipient uuid,
    digest boolean NOT NULL DEFAULT false,
    digest_hour integer NOT NULL DEFAULT 6,
    -- The advisory lock of the instance that is sending. The hold ends with that lock.
    held_by bigint,
    held_until timestamptz,
    UNIQUE (subscription, type)
);

CREATE TABLE deliveries (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    channel uuid NOT NULL REFERENCES channels ON DELETE CASCADE,
    alert uuid NOT NULL REFERENCES alerts ON DELETE CASCADE,
    -- The alert's.
    position bigint NOT NULL,
    -- Test messages queue apart, so that they wait for no digest and no retry.
    test boolean NOT NULL,
    status text NOT NULL DEFAULT 'pending',
    digest_at timestamptz,
    due_at timestamptz NOT NULL,
    failures integer NOT NULL DEFAULT 0,
    attempts jsonb NOT NULL DEFAULT '[]',
    created_at timestamptz NOT NULL DEFAULT now(),
    UNIQUE (alert, channel)
);
CREATE INDEX deliveries_by_channel ON deliveries (channel, position);
CREATE INDEX pending_deliveries ON deliveries (channel, test, position) WHERE status = 'pending';
