-- No foreign keys: the trail outlives the users that it names, and is restored from the log without them.
CREATE TABLE audit_trail (
    id uuid PRIMARY KEY,
    time timestamptz NOT NULL,
    action text NOT NULL,
    user_id uuid,
    organisation_id uuid,
    subject text,
    details jsonb NOT NULL
);
CREATE INDEX ON audit_trail (time, id);
CREATE INDEX ON audit_trail (action, time);
CREATE INDEX ON audit_trail (user_id, time);
CREATE INDEX ON audit_trail (organisation_id, time);
CREATE INDEX ON audit_trail ((details ->> 'submission'))
    WHERE action IN ('submission_unconfirmed', 'submission_confirmed');

CREATE FUNCTION refuse_audit_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE insufficient_privilege USING MESSAGE = 'The audit trail is append-only.';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON audit_trail
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_audit_change();

-- Called by every service, through rinf_chassis.audit. An entry whose id is known is not written again.
-- The event is rinf_contracts.events.ActionRecorded.
CREATE FUNCTION record_action(
    action text, user_id uuid, organisation_id uuid, subject text, details jsonb,
    entry_id uuid DEFAULT gen_random_uuid()
) RETURNS void LANGUAGE plpgsql SECURITY DEFINER SET search_path FROM CURRENT AS $$
DECLARE
    moment timestamptz := clock_timestamp();
BEGIN
    INSERT INTO audit_trail VALUES (entry_id, moment, action, user_id, organisation_id, subject, details)
    ON CONFLICT (id) DO NOTHING;
    IF FOUND THEN
        INSERT INTO log_outbox (topic, key, value) VALUES ('audit', 'trail', convert_to(json_build_object(
            'specversion', '1.0',
            'id', entry_id,
            'type', 'rinf.audit.recorded.v1',
            'source', '/ingest',
            'subject', 'trail',
            'time', to_char(moment AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"'),
            'datacontenttype', 'application/json',
            'data', json_build_object(
                'action', action, 'user', user_id, 'organisation', organisation_id,
                'subject', subject, 'details', details
            )
        )::text, 'UTF8'));
    END IF;
END $$;
