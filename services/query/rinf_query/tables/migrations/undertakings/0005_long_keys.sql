-- A name that is too long for the index is stored as its digest, as rinf_contracts.coverage.covered_name gives it.
UPDATE saved_route_elements SET element = chr(1) || encode(sha256(convert_to(element, 'UTF8')), 'hex')
WHERE octet_length(element) > 2000;
