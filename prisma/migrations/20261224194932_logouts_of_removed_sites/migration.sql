-- The job now holds all that a logout needs, so it can be sent after the client or the account is gone.
CREATE OR REPLACE FUNCTION "queue_client_logout"() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    INSERT INTO "pending_jobs" ("name", "data", "runAt")
    SELECT 'client-logout', jsonb_build_object(
        'clientId', "id",
        'uri', "backchannelLogoutUri",
        'sub', COALESCE((SELECT "subject" FROM "accounts" WHERE "id" = OLD."accountId"), OLD."accountId"::text),
        'sid', OLD."id"
    ), 'epoch'
    FROM "clients" WHERE "id" = OLD."clientId" AND "backchannelLogoutUri" IS NOT NULL;
    RETURN NULL;
END $$;

-- A cascade runs after its parent row has gone, when the function above could no longer read that row.
-- So this trigger, and the next migration's, end the sessions first.
CREATE FUNCTION "end_sessions_of_client"() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM "client_sessions" WHERE "clientId" = OLD."id";
    RETURN OLD;
END $$;

CREATE TRIGGER "clients_logouts" BEFORE DELETE ON "clients"
    FOR EACH ROW EXECUTE FUNCTION "end_sessions_of_client"();
