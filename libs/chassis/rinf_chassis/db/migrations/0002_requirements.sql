-- Lets a statement whose answer nobody reads refuse its event.
CREATE FUNCTION log_require(holds boolean, otherwise text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    IF holds IS NOT TRUE THEN
        RAISE check_violation USING MESSAGE = otherwise;
    END IF;
END $$;
