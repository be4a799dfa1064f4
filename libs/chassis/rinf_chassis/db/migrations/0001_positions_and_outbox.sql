-- The log as a consumer found it at its first start.
CREATE TABLE log_origins (
    consumer    text NOT NULL,
    topic       text NOT NULL,
    cluster     text NOT NULL,
    -- By partition. The records before these are a replay, the others are news.
    end_offsets bigint[] NOT NULL,
    PRIMARY KEY (consumer, topic)
);

-- The last record of each key that has had its effect.
CREATE TABLE log_positions (
    consumer    text NOT NULL,
    topic       text NOT NULL,
    partition   integer NOT NULL,
    key         text NOT NULL,
    last_offset bigint NOT NULL,
    -- Of that record, by which the log is recognised.
    checksum    bigint NOT NULL,
    PRIMARY KEY (consumer, topic, partition, key)
) WITH (fillfactor = 50);

-- Every record before next_offset is done, whatever its key: a restart reads from here.
CREATE TABLE log_watermarks (
    consumer    text NOT NULL,
    topic       text NOT NULL,
    partition   integer NOT NULL,
    next_offset bigint NOT NULL,
    PRIMARY KEY (consumer, topic, partition)
);

CREATE TABLE log_applied_events (
    consumer text NOT NULL,
    topic    text NOT NULL,
    event_id text NOT NULL,
    PRIMARY KEY (consumer, topic, event_id)
);

-- Chunks that wait for their closing event.
CREATE TABLE log_chunks (
    consumer   text NOT NULL,
    topic      text NOT NULL,
    key        text NOT NULL,
    parcel     text NOT NULL,
    index      integer NOT NULL,
    event_time timestamptz NOT NULL,
    content    bytea NOT NULL,
    PRIMARY KEY (consumer, topic, key, parcel, index)
);
-- They are compressed already.
ALTER TABLE log_chunks ALTER COLUMN content SET STORAGE EXTERNAL;

CREATE TABLE log_unreadable_records (
    consumer      text NOT NULL,
    topic         text NOT NULL,
    partition     integer NOT NULL,
    record_offset bigint NOT NULL,
    key           bytea,
    value         bytea,
    reason        text NOT NULL,
    found_at      timestamptz NOT NULL DEFAULT now(),
    PRIMARY KEY (consumer, topic, partition, record_offset)
);

-- How far the outbox has written each partition.
CREATE TABLE log_relayed (
    topic       text NOT NULL,
    partition   integer NOT NULL,
    next_offset bigint NOT NULL,
    PRIMARY KEY (topic, partition)
) WITH (fillfactor = 50);

CREATE TABLE log_outbox (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    topic       text NOT NULL,
    key         text NOT NULL,
    value       bytea NOT NULL,
    traceparent text,
    tracestate  text
);
ALTER TABLE log_outbox ALTER COLUMN value SET STORAGE EXTERNAL;
