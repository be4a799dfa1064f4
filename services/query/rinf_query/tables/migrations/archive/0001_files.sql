CREATE TABLE files (
    submission uuid PRIMARY KEY,
    parcel text NOT NULL
);

CREATE TABLE file_chunks (
    submission uuid NOT NULL,
    position integer NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (submission, position)
);
ALTER TABLE file_chunks ALTER content SET STORAGE EXTERNAL;
