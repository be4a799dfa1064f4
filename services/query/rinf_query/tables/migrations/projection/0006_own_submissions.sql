CREATE INDEX decisions_by_organisation ON decisions (organisation, decided_at DESC, id);
