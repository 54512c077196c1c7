ALTER TABLE "links" ADD COLUMN "recipientHash" TEXT;
CREATE INDEX "links_recipientHash_idx" ON "links" ("recipientHash");
