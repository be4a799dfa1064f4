-- The newest version of each ETCS layout.
CREATE TABLE layouts (
    dataset text COLLATE "C" NOT NULL,
    layout text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    published_at timestamptz NOT NULL,
    body bytea NOT NULL,
    PRIMARY KEY (dataset, layout)
);
