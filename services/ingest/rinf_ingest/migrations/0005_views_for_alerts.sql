-- Read by the notify service.

CREATE VIEW dataset_holders AS SELECT dataset, organisation_id FROM grants;

CREATE VIEW erased_users AS SELECT id FROM users WHERE erased_at IS NOT NULL;
