-- Every version of every ETCS layout. They are few, so the past is kept here too.
CREATE TABLE layouts (
    dataset text COLLATE "C" NOT NULL,
    layout text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    published_at timestamptz NOT NULL,
    answer jsonb NOT NULL,
    body bytea NOT NULL,
    PRIMARY KEY (dataset, layout, version)
);
