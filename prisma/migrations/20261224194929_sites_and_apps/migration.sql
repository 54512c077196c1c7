-- Clients that exist already keep demanding PKCE, as do any that an older instance registers.
ALTER TABLE "clients"
    ADD COLUMN "requiresPkce" BOOLEAN NOT NULL DEFAULT true,
    ADD COLUMN "entitlement" TEXT;

CREATE INDEX "client_sessions_clientId_idx" ON "client_sessions"("clientId");

ALTER TABLE "client_tokens"
    ADD COLUMN "chain" TEXT,
    ADD COLUMN "rotatedAt" TIMESTAMPTZ(3);
CREATE UNIQUE INDEX "client_tokens_chain_idx" ON "client_tokens"("chain") WHERE "chain" IS NOT NULL;

CREATE TABLE "long_requests" (
    "hash" TEXT PRIMARY KEY,
    "query" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL
);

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
-- So these two triggers end the sessions first.
CREATE FUNCTION "end_sessions_of_client"() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM "client_sessions" WHERE "clientId" = OLD."id";
    RETURN OLD;
END $$;

CREATE TRIGGER "clients_logouts" BEFORE DELETE ON "clients"
    FOR EACH ROW EXECUTE FUNCTION "end_sessions_of_client"();

CREATE FUNCTION "end_sessions_of_account"() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    DELETE FROM "sessions" WHERE "accountId" = OLD."id";
    RETURN OLD;
END $$;

CREATE TRIGGER "accounts_logouts" BEFORE DELETE ON "accounts"
    FOR EACH ROW WHEN (OLD."subject" IS NOT NULL) EXECUTE FUNCTION "end_sessions_of_account"();

-- Release 0.2.0 did not record whether an imported address was verified. Such an address counts as verified only
-- if its owner has since used a link or a code that was mailed there.
UPDATE "accounts" SET "emailVerified" = false
WHERE "id" IN (
    SELECT "userId" FROM "audit_events" WHERE "outcome" = 'ACCOUNT_IMPORTED'
    EXCEPT
    SELECT "userId" FROM "audit_events"
    WHERE "outcome" IN ('PASSWORD_RESET', 'EMAIL_CHANGED', 'EMAIL_CHANGE_UNDONE', 'RECOVERY_STARTED')
        OR "outcome" IN ('SUCCESS', 'FACTOR_ADDED') AND "factorType" = 'EMAIL'
);
