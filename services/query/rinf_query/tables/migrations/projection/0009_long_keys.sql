-- An identity too long for every index has one byte for each escape, as rinf_contracts.records.encode_identity writes it.
DO $$
DECLARE
    relation text;
    key text;
BEGIN
    FOR relation, key IN VALUES
        ('elements', 'identity'), ('findables', 'identity'),
        ('standing_findings', 'identity'), ('standing_findings', 'unpadded')
    LOOP
        EXECUTE format($update$
            UPDATE %1$I SET %2$I = replace(replace(replace(replace(replace(
                %2$I, '\\', chr(1)), '\"', chr(2)), '\t', chr(3)), '\n', chr(4)), '\r', chr(5))
            WHERE octet_length(%2$I) > 2000
        $update$, relation, key);
    END LOOP;
END $$;

-- A point's line that is too long for the index is stored as its digest, as rinf_contracts.records.index_key gives it.
UPDATE findable_points SET lines = ARRAY(
    SELECT CASE WHEN octet_length(line) > 2000 THEN chr(1) || encode(sha256(convert_to(line, 'UTF8')), 'hex') ELSE line END
    FROM unnest(lines) WITH ORDINALITY AS given (line, position) ORDER BY position
)
WHERE EXISTS (SELECT FROM unnest(lines) line WHERE octet_length(line) > 2000);

-- The index of places cannot multiply numbers this near to zero.
UPDATE findable_points SET place = point(
    CASE WHEN abs(place[0]) < 5e-31 THEN 0 ELSE place[0] END, CASE WHEN abs(place[1]) < 5e-31 THEN 0 ELSE place[1] END
)
WHERE abs(place[0]) < 5e-31 AND place[0] <> 0 OR abs(place[1]) < 5e-31 AND place[1] <> 0;
