-- The stores are on the instances' own disks. This is how `rinf rebuild sparql` reaches them all.
CREATE TABLE rebuilds (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    requested_at timestamptz NOT NULL DEFAULT clock_timestamp()
);

CREATE TABLE rebuilding_stores (
    rebuild uuid NOT NULL REFERENCES rebuilds ON DELETE CASCADE,
    -- The host and the folder.
    store text NOT NULL,
    done boolean NOT NULL,
    PRIMARY KEY (rebuild, store)
);
