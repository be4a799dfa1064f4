ALTER TABLE signing_keys
    ADD COLUMN revoked_at timestamptz,
    ADD CONSTRAINT a_revoked_key_does_not_sign CHECK (revoked_at IS NULL OR retired_at IS NOT NULL);
