-- What a receiver has asked for. Deliveries still queue, and only new test messages are sent meanwhile.
ALTER TABLE channels
    -- It answered 410. Only the subscriber ends this.
    ADD stopped_at timestamptz,
    -- The end of its Retry-After.
    ADD not_before timestamptz;
