CREATE TABLE "api_keys" (
    "id" UUID PRIMARY KEY,
    "name" TEXT NOT NULL,
    "keyHash" TEXT NOT NULL,
    "createdAt" TIMESTAMPTZ(3) NOT NULL,
    "lastUsedAt" TIMESTAMPTZ(3)
);
CREATE UNIQUE INDEX "api_keys_name_key" ON "api_keys" ("name");
CREATE UNIQUE INDEX "api_keys_keyHash_key" ON "api_keys" ("keyHash");

CREATE TABLE "departures" (
    "hash" TEXT PRIMARY KEY
);
