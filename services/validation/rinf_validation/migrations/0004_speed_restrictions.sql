-- The newest revision of each, lifted ones included.
CREATE TABLE speed_restrictions (
    dataset text COLLATE "C" NOT NULL,
    id text COLLATE "C" NOT NULL,
    body jsonb NOT NULL,
    PRIMARY KEY (dataset, id)
);
