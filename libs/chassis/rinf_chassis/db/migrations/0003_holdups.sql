-- The last event of each key that kept failing. Every instance, and the event's sender, learns of it here.
CREATE TABLE log_holdups (
    consumer      text NOT NULL,
    topic         text NOT NULL,
    key           text NOT NULL,
    partition     integer NOT NULL,
    record_offset bigint NOT NULL,
    report        jsonb NOT NULL,
    PRIMARY KEY (consumer, topic, key)
);

-- A holdup ends in the transaction that moves the position past its event, so nothing has to delete it.
CREATE VIEW log_current_holdups AS
SELECT consumer, key, report FROM log_holdups held
WHERE NOT EXISTS (
    SELECT FROM log_positions done
    WHERE (done.consumer, done.topic, done.partition, done.key) = (held.consumer, held.topic, held.partition, held.key)
        AND done.last_offset >= held.record_offset
);
