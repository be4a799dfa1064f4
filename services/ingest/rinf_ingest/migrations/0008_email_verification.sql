ALTER TABLE access_requests ADD email_verified boolean NOT NULL DEFAULT false;

-- An administrator answers for an address that was entered or approved without a verification link.
ALTER TABLE users ADD email_status text NOT NULL DEFAULT 'vouched'
    CHECK (email_status IN ('unverified', 'verified', 'vouched'));

CREATE TABLE email_verifications (
    code_hash bytea PRIMARY KEY,
    -- An access request, or the user that it became.
    subject uuid NOT NULL,
    expires_at timestamptz NOT NULL
);

-- An unverified address may be a stranger's, so whoever reads this view sends it nothing.
CREATE OR REPLACE VIEW active_users AS
SELECT id, organisation_id, role, CASE WHEN email_status <> 'unverified' THEN email END AS email
FROM users WHERE NOT disabled AND erased_at IS NULL;
