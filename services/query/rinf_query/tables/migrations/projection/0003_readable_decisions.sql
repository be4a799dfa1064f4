-- For other services: the submissions whose decision readers can see.
CREATE VIEW readable_decisions AS SELECT id AS submission FROM decisions;
