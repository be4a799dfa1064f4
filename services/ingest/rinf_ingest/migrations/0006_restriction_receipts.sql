-- Written before the request goes to Kafka, so that its status never answers 404 after a 202.
CREATE TABLE restriction_requests (
    id uuid PRIMARY KEY,
    request jsonb NOT NULL
);

-- Read by the query service.
CREATE VIEW restriction_receipts AS SELECT id, request FROM restriction_requests;
