CREATE TABLE subscriptions (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    organisation uuid NOT NULL,
    created_by uuid NOT NULL,
    name text,
    -- 'changes' follows the register; 'confirmations' sends a manager's own to its channels.
    topic text NOT NULL DEFAULT 'changes',
    filter jsonb NOT NULL,
    paused boolean NOT NULL DEFAULT false,
    created_at timestamptz NOT NULL DEFAULT now(),
    -- When it was created or last resumed. Earlier versions are no news to it.
    active_since timestamptz NOT NULL DEFAULT now(),
    -- Lets each instance read only what was committed since it last looked.
    written_by xid8 NOT NULL DEFAULT pg_current_xact_id()
);
CREATE INDEX subscriptions_by_writer ON subscriptions (written_by);

CREATE FUNCTION note_subscription_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.written_by = pg_current_xact_id();
    IF OLD.paused AND NOT NEW.paused THEN
        NEW.active_since = now();
    END IF;
    RETURN NEW;
END $$;
CREATE TRIGGER changed BEFORE UPDATE ON subscriptions FOR EACH ROW EXECUTE FUNCTION note_subscription_change();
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

-- The gazetteer. A withdrawn point stays, for the sections that ended there.
CREATE TABLE points (
    id text NOT NULL,
    dataset text NOT NULL,
    name text,
    latitude double precision,
    longitude double precision,
    PRIMARY KEY (id, dataset)
);

CREATE TABLE dataset_countries (
    dataset text PRIMARY KEY,
    country text NOT NULL
);

-- What one version changed, or what took effect on one day.
CREATE TABLE change_sets (
    id uuid PRIMARY KEY,
    dataset text NOT NULL,
    country text,
    version integer NOT NULL,
    takes_effect boolean NOT NULL,
    day date NOT NULL,
    created_at timestamptz NOT NULL,
    size integer NOT NULL,
    -- Compressed. `size` is its length before that.
    changes bytea NOT NULL
);
ALTER TABLE change_sets ALTER changes SET STORAGE EXTERNAL;
CREATE INDEX change_sets_by_age ON change_sets (created_at);

-- The filter as it was when the alert was raised.
CREATE TABLE alert_filters (
    alert uuid PRIMARY KEY,
    change_set uuid NOT NULL REFERENCES change_sets ON DELETE CASCADE,
    filter jsonb NOT NULL
);
CREATE INDEX alert_filters_by_change_set ON alert_filters (change_set);

-- Each element, as it stands, that will read differently on a day to come.
CREATE TABLE upcoming (
    dataset text NOT NULL,
    kind text NOT NULL,
    identity text NOT NULL,
    day date NOT NULL,
    version integer NOT NULL,
    parts bytea NOT NULL,
    -- The element before that day was first announced.
    earlier bytea NOT NULL,
    PRIMARY KEY (dataset, kind, identity)
);
ALTER TABLE upcoming ALTER parts SET STORAGE EXTERNAL, ALTER earlier SET STORAGE EXTERNAL;
CREATE INDEX upcoming_by_day ON upcoming (day, dataset);
