-- The day on which the judged values took the place of others.
ALTER TABLE assessments ADD COLUMN values_since date;
