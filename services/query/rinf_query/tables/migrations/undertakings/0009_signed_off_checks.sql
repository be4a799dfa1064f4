ALTER TABLE sealed_exports
    ADD verdict text,
    -- The user who signed the check off.
    ADD signed_by uuid,
    ADD saved_route uuid REFERENCES saved_routes ON DELETE SET NULL;
CREATE INDEX sealed_exports_by_saved_route ON sealed_exports (saved_route) WHERE saved_route IS NOT NULL;

-- An earlier check has its verdict only in its files. They are searched as text, since jsonb cannot hold every text.
UPDATE sealed_exports
SET verdict = substring(convert_from(content, 'UTF8') FROM '\n  "result": \{\n    "verdict": "([a-z_]+)"')
FROM sealed_files
WHERE export = id AND format = 'json' AND kind = 'check';
