-- Each content once, however many references, languages and datasets it stands under.
CREATE TABLE document_contents (
    sha256 text PRIMARY KEY,
    file_name text NOT NULL,
    size bigint NOT NULL,
    parcel text NOT NULL
);

CREATE TABLE document_chunks (
    sha256 text NOT NULL,
    position integer NOT NULL,
    content bytea NOT NULL,
    PRIMARY KEY (sha256, position)
);
ALTER TABLE document_chunks ALTER content SET STORAGE EXTERNAL;

CREATE TABLE document_versions (
    dataset text COLLATE "C" NOT NULL,
    key text COLLATE "C" NOT NULL,
    language text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    reference text NOT NULL,
    sha256 text NOT NULL,
    uploaded_at timestamptz NOT NULL,
    PRIMARY KEY (dataset, key, language, version)
);

CREATE TABLE document_uploads (
    upload uuid NOT NULL,
    language text NOT NULL,
    version integer NOT NULL,
    is_new boolean NOT NULL,
    PRIMARY KEY (upload, language)
);

-- For the ingest service, which answers an upload once it is readable.
CREATE VIEW document_receipts AS SELECT upload, language, version, is_new FROM document_uploads;
