-- A token bucket is stored as the time at which it is full again. Unlogged: a crash only fills the buckets.
CREATE UNLOGGED TABLE token_buckets (
    key_hash bytea PRIMARY KEY,
    full_at timestamptz NOT NULL
);

-- Called by every service, with the seconds of refill that each bucket owes for the tokens taken since its last call.
-- Rows are locked in the order of their keys, and the clean-up waits for none, so two calls cannot deadlock.
CREATE FUNCTION take_tokens(key_hashes bytea[], seconds float8[])
RETURNS TABLE (bucket bytea, seconds_until_full float8)
LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
BEGIN
    RETURN QUERY
    INSERT INTO token_buckets AS stored
    SELECT key_hash, now() + make_interval(secs => owed)
    FROM unnest(key_hashes, seconds) AS taken (key_hash, owed) ORDER BY key_hash
    ON CONFLICT (key_hash) DO UPDATE SET full_at = greatest(stored.full_at, now()) + (excluded.full_at - now())
    RETURNING stored.key_hash, extract(epoch FROM stored.full_at - now())::float8;

    DELETE FROM token_buckets WHERE key_hash IN (
        SELECT key_hash FROM token_buckets WHERE full_at < now() - interval '10 seconds' FOR UPDATE SKIP LOCKED
    );
END $$;
