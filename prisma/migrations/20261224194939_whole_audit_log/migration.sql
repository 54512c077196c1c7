-- Events that belong to no account take their ids from the same sequence as the others,
-- so that the export and the console can put all of them in one order.
CREATE TABLE "operator_events" (
    "id" BIGINT PRIMARY KEY DEFAULT nextval('audit_events_id_seq'),
    "outcome" TEXT NOT NULL,
    "userAgent" TEXT NOT NULL,
    "details" JSONB NOT NULL,
    "timestamp" TIMESTAMPTZ(3) NOT NULL
);

-- A tombstone stands in the log for the deletion of its account.
ALTER TABLE "account_roll" ADD COLUMN "eventId" BIGINT;
UPDATE "account_roll" SET "eventId" = nextval('audit_events_id_seq') WHERE "deletedAt" IS NOT NULL;
CREATE INDEX "account_roll_event_idx" ON "account_roll" ("eventId") WHERE "eventId" IS NOT NULL;
CREATE INDEX "account_roll_deleted_idx" ON "account_roll" ("deletedAt", "eventId") WHERE "eventId" IS NOT NULL;

-- A trigger gives the id, so that a deletion by an instance of release 0.2.0 gets one too.
CREATE FUNCTION "number_tombstone"() RETURNS trigger LANGUAGE plpgsql SET search_path FROM CURRENT AS $$
BEGIN
    NEW."eventId" := nextval('audit_events_id_seq');
    RETURN NEW;
END $$;

CREATE TRIGGER "number_tombstone" BEFORE INSERT OR UPDATE OF "deletedAt" ON "account_roll"
    FOR EACH ROW WHEN (NEW."deletedAt" IS NOT NULL AND NEW."eventId" IS NULL)
    EXECUTE FUNCTION "number_tombstone"();
