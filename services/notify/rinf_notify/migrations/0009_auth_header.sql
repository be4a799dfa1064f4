-- The header by which a webhook's receiver knows the register. Its value is a secret, meant for this URL alone.
ALTER TABLE channels ADD auth_header_name text, ADD auth_header_value text;
