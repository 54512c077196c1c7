ALTER TABLE "address_changes" ADD COLUMN "earlierEmailHash" TEXT;
CREATE INDEX "address_changes_earlierEmailHash_idx" ON "address_changes" ("earlierEmailHash");
