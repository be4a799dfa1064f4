CREATE TABLE vehicles (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    organisation uuid NOT NULL,
    vehicle jsonb NOT NULL,
    import_report jsonb,
    created_at timestamptz NOT NULL DEFAULT now(),
    updated_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX vehicles_by_organisation ON vehicles (organisation, created_at);

CREATE TABLE trains (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    organisation uuid NOT NULL,
    -- As it was given: its saved vehicles stand in it by id.
    train jsonb NOT NULL,
    -- Those vehicles.
    uses uuid[] NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now(),
    updated_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX trains_by_organisation ON trains (organisation, created_at);
CREATE INDEX trains_by_use ON trains USING gin (uses);

CREATE TABLE saved_routes (
    id uuid PRIMARY KEY DEFAULT gen_random_uuid(),
    organisation uuid NOT NULL,
    name text NOT NULL,
    query jsonb NOT NULL,
    train jsonb,
    -- The saved vehicles and trains that `train` names.
    uses uuid[] NOT NULL,
    -- The way that it took when it was saved. It stays watched during a detour.
    saved_points text[] NOT NULL,
    route jsonb,
    outlook jsonb NOT NULL DEFAULT '[]',
    datasets text[] NOT NULL DEFAULT '{}',
    -- On some day there is no way for the train, and a change anywhere could open one.
    stranded boolean NOT NULL DEFAULT false,
    -- Grows with each edit and check, so that a slower check cannot overwrite it.
    revision integer NOT NULL DEFAULT 0,
    checked_at timestamptz NOT NULL DEFAULT now(),
    -- The queue of checks. Taking one sets `claim`, and moves `due_at` to when another instance may take over.
    due_at timestamptz,
    claim uuid,
    cause jsonb,
    created_at timestamptz NOT NULL DEFAULT now(),
    updated_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX saved_routes_by_organisation ON saved_routes (organisation, created_at);
CREATE INDEX saved_routes_by_use ON saved_routes USING gin (uses);
CREATE INDEX saved_routes_by_due ON saved_routes (due_at) WHERE due_at IS NOT NULL;
CREATE INDEX stranded_routes ON saved_routes (id) WHERE stranded;

-- The points and sections at whose change a route is checked again.
CREATE TABLE saved_route_elements (
    element text COLLATE "C" NOT NULL,
    saved_route uuid NOT NULL REFERENCES saved_routes ON DELETE CASCADE,
    -- False for what lies only on an alternative, or on a way that the route has left.
    on_route boolean NOT NULL,
    left_at timestamptz,
    PRIMARY KEY (element, saved_route)
);
CREATE INDEX saved_route_elements_by_route ON saved_route_elements (saved_route);

CREATE TABLE route_verdicts (
    id uuid PRIMARY KEY,
    saved_route uuid NOT NULL REFERENCES saved_routes ON DELETE CASCADE,
    checked_at timestamptz NOT NULL DEFAULT clock_timestamp(),
    entry jsonb NOT NULL
);
CREATE INDEX route_verdicts_by_route ON route_verdicts (saved_route, checked_at);

-- Read by the notify service.

CREATE VIEW saved_route_owners AS SELECT id AS saved_route, organisation FROM saved_routes;

CREATE VIEW saved_route_coverage AS
SELECT element, saved_route, left_at FROM saved_route_elements WHERE on_route OR left_at IS NOT NULL;

CREATE VIEW route_verdict_notices AS
SELECT id, entry->>'summary' AS summary, entry->'lines' AS lines, entry->>'day' AS day, entry->>'verdict' AS verdict
FROM route_verdicts;
