-- An identity too long for every index has one byte for each escape, as rinf_contracts.records.encode_identity writes it.
UPDATE elements SET identity = replace(replace(replace(replace(replace(
    identity, '\\', chr(1)), '\"', chr(2)), '\t', chr(3)), '\n', chr(4)), '\r', chr(5))
WHERE octet_length(identity) > 2000;

UPDATE superseded SET identity = replace(replace(replace(replace(replace(
    identity, '\\', chr(1)), '\"', chr(2)), '\t', chr(3)), '\n', chr(4)), '\r', chr(5))
WHERE octet_length(identity) > 2000;
