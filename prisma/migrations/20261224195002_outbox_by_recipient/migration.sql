ALTER TABLE "outbox_messages" ADD COLUMN "recipientHash" TEXT;
CREATE INDEX "outbox_messages_recipientHash_idx" ON "outbox_messages" ("recipientHash");
CREATE INDEX "outbox_messages_createdAt_idx" ON "outbox_messages" ("createdAt");
