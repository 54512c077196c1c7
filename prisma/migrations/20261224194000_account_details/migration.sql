ALTER TABLE "accounts"
    ADD COLUMN "emailVerified" BOOLEAN NOT NULL DEFAULT true,
    ADD COLUMN "name" TEXT,
    ADD COLUMN "externalId" TEXT,
    ADD COLUMN "subject" TEXT,
    ADD COLUMN "entitlements" TEXT[] DEFAULT ARRAY[]::TEXT[];

CREATE UNIQUE INDEX "accounts_externalId_key" ON "accounts"("externalId");
CREATE UNIQUE INDEX "accounts_subject_key" ON "accounts"("subject");
