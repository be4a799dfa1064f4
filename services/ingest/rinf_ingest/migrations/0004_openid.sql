-- One identity for each user, so that whoever inherits an address at the provider does not inherit the account.
CREATE TABLE openid_identities (
    issuer text NOT NULL,
    subject text NOT NULL,
    user_id uuid NOT NULL REFERENCES users,
    PRIMARY KEY (issuer, subject),
    UNIQUE (user_id, issuer)
);

-- A link rests on the address that was verified. Erasing a user removes the address, and so the link.
CREATE FUNCTION unlink_openid() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM openid_identities WHERE user_id = NEW.id;
    RETURN NULL;
END
$$;
CREATE TRIGGER unlink_openid AFTER UPDATE OF email ON users
FOR EACH ROW WHEN (lower(OLD.email) IS DISTINCT FROM lower(NEW.email)) EXECUTE FUNCTION unlink_openid();
