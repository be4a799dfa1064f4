-- The submissions that wait for approval or for their time. A row goes when the wait ends.
CREATE TABLE held (
    id uuid PRIMARY KEY,
    -- The submission and its file's parcel, as JSON. Not jsonb, which cannot hold every text.
    received text NOT NULL,
    status text NOT NULL,
    -- The dataset's version at the check, or 0.
    checked_version integer NOT NULL,
    approved_by uuid,
    -- Null once the release has been requested, and for a proposal without a time.
    due_at timestamptz
);

CREATE TABLE held_chunks (
    submission uuid NOT NULL REFERENCES held ON DELETE CASCADE,
    position integer NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (submission, position)
);
ALTER TABLE held_chunks ALTER content SET STORAGE EXTERNAL;
