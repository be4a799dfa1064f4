-- A row for each large job while it runs. One that outlives its process counts the death of the service.
CREATE TABLE attempts (
    submission uuid PRIMARY KEY,
    process uuid NOT NULL,
    deaths integer NOT NULL
);
