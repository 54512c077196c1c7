CREATE FUNCTION "end_sessions_of_account"() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM "sessions" WHERE "accountId" = OLD."id";
    RETURN OLD;
END $$;

CREATE TRIGGER "accounts_logouts" BEFORE DELETE ON "accounts"
    FOR EACH ROW WHEN (OLD."subject" IS NOT NULL) EXECUTE FUNCTION "end_sessions_of_account"();
