-- The values of rinf_contracts.rights.WriteLimit. An administrator could lift a limit, so none has one.
ALTER TABLE users ADD limits text[] NOT NULL DEFAULT '{}',
    ADD CONSTRAINT users_unlimited_administrator CHECK (role <> 'administrator' OR limits = '{}');
ALTER TABLE tokens ADD limits text[] NOT NULL DEFAULT '{}';

-- A user's limits are added on each request, so that they bind the tokens and sessions that the user has already.
CREATE OR REPLACE VIEW credentials AS
SELECT
    kind, secrets.id, secret_hash, user_id, scopes, expires_at, last_used_at,
    organisation_id,
    role,
    country,
    ARRAY(SELECT dataset FROM grants WHERE grants.organisation_id = organisations.id) AS datasets,
    CASE WHEN role = 'national_registration_entity' THEN
        (SELECT jsonb_object_agg(dataset, dataset_countries.country) FROM dataset_countries)
    END AS dataset_countries,
    secrets.limits || users.limits AS limits
FROM (
    SELECT 'token' AS kind, id, token_hash AS secret_hash, user_id, scopes, expires_at, last_used_at, limits
    FROM tokens
    UNION ALL
    SELECT 'session', id, cookie_hash, user_id, NULL, expires_at, now(), '{}' FROM sessions
) AS secrets
JOIN users ON users.id = user_id AND NOT disabled AND erased_at IS NULL
JOIN organisations ON organisations.id = organisation_id
WHERE expires_at IS NULL OR expires_at > now();
