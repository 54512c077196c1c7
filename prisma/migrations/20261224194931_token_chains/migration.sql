ALTER TABLE "client_tokens"
    ADD COLUMN "chain" TEXT,
    ADD COLUMN "rotatedAt" TIMESTAMPTZ(3);
CREATE UNIQUE INDEX "client_tokens_chain_idx" ON "client_tokens"("chain") WHERE "chain" IS NOT NULL;

CREATE TABLE "long_requests" (
    "hash" TEXT PRIMARY KEY,
    "query" TEXT NOT NULL,
    "expiresAt" TIMESTAMPTZ(3) NOT NULL
);
