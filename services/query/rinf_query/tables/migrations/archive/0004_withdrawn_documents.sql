-- Set on the version that was the newest of its language when the document was withdrawn.
ALTER TABLE document_versions ADD withdrawn_at timestamptz;
