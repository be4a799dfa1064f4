-- Ingest learns the versions of an upload from the notification, and so reads no schema but its own.
DROP VIEW document_receipts;
DROP TABLE document_uploads;
