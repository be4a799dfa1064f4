-- Read by the query service, to offer the users to whom a finding can be assigned.
CREATE VIEW assignable_users AS
SELECT
    id, name, organisation_id, role,
    ARRAY(SELECT dataset FROM grants WHERE grants.organisation_id = users.organisation_id) AS datasets
FROM users WHERE NOT disabled AND erased_at IS NULL;
