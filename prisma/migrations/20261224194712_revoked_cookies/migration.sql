ALTER TABLE "sessions" ADD COLUMN "revokedTokenHashes" TEXT[] DEFAULT ARRAY[]::TEXT[];
