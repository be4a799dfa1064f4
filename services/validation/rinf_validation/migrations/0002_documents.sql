-- The languages in which each document has been uploaded. The dataset need not exist yet.
CREATE TABLE documents (
    dataset text COLLATE "C" NOT NULL,
    key text COLLATE "C" NOT NULL,
    languages text[] NOT NULL,
    PRIMARY KEY (dataset, key)
);
