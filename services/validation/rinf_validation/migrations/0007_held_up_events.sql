-- For the query service, which tells senders that their dataset is held up. The cause is for operators only.
CREATE VIEW held_up_events AS
SELECT key AS dataset, report - 'cause' AS report FROM log_current_holdups;
