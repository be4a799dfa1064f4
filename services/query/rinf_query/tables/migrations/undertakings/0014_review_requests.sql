-- The steps on held submissions that the API has accepted. Until the projection has one, its status is `received`.
CREATE TABLE review_requests (
    id uuid PRIMARY KEY,
    submission uuid NOT NULL,
    action text NOT NULL,
    created_at timestamptz NOT NULL DEFAULT now()
);
CREATE INDEX review_requests_by_submission ON review_requests (submission);
