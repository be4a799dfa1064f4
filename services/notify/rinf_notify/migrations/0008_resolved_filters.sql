-- Whether everything that the filter names has been found in the register. Until then, each read looks again.
ALTER TABLE subscriptions ADD is_resolved boolean NOT NULL DEFAULT false;

CREATE INDEX subscriptions_to_saved_routes ON subscriptions (organisation) WHERE filter ? 'saved_routes';
