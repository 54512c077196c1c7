ALTER TABLE "pending_jobs"
    ADD COLUMN "recipientHash" TEXT,
    ADD COLUMN "tries" INTEGER NOT NULL DEFAULT 0;
CREATE INDEX "pending_jobs_accountId_idx" ON "pending_jobs" ("accountId");
CREATE INDEX "pending_jobs_recipientHash_idx" ON "pending_jobs" ("recipientHash");
CREATE INDEX "pending_jobs_lane_idx"
    ON "pending_jobs" (("name" || ' ' || coalesce("data" ->> 'clientId', '')), "runAt");

CREATE TABLE "chores" (
    "name" TEXT PRIMARY KEY,
    "dueAt" TIMESTAMPTZ(3) NOT NULL,
    "runs" INTEGER NOT NULL DEFAULT 0
);
