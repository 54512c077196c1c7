ALTER TABLE "accounts"
  ADD COLUMN "passwordUnproven" BOOLEAN NOT NULL DEFAULT false,
  ADD COLUMN "stoppedPasswordHash" TEXT;
