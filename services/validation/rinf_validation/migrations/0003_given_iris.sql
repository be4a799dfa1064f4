-- Where to look for the part that a manager's RDF gave an IRI. The element itself has the last word,
-- so a row that is out of date does no harm. IRIs have no limit of length, and digests fit the index.
CREATE TABLE given_iris (
    dataset text NOT NULL,
    digest uuid NOT NULL,
    point text NOT NULL,
    PRIMARY KEY (dataset, digest, point)
);
