ALTER TABLE "accounts" ADD COLUMN "pass" JSONB;

CREATE TABLE "deliveries" (
    "id" BIGSERIAL PRIMARY KEY,
    "accountId" UUID NOT NULL REFERENCES "accounts" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "channel" TEXT NOT NULL,
    "kind" TEXT,
    "result" TEXT NOT NULL,
    "at" TIMESTAMPTZ(3) NOT NULL
);
CREATE INDEX "deliveries_accountId_id_idx" ON "deliveries" ("accountId", "id");

-- Unlogged, so that a write waits for no disk. The time that a refusal takes must not show whether the
-- address has an account. A crash empties the table, and the reader's next try fills it again.
CREATE UNLOGGED TABLE "sign_in_waits" (
    "accountId" UUID NOT NULL REFERENCES "accounts" ("id") ON DELETE CASCADE ON UPDATE CASCADE,
    "kind" TEXT NOT NULL,
    "throttleKeys" TEXT[],
    "network" TEXT,
    "at" TIMESTAMPTZ(3) NOT NULL,
    PRIMARY KEY ("accountId", "kind")
);

CREATE INDEX "accounts_suspended_idx" ON "accounts" ("role", "email" COLLATE "C") WHERE "suspendedAt" IS NOT NULL;

-- The words of a name, in lower case and without accents, so that "tran" finds "Mai Trần".
CREATE FUNCTION "name_words"(name TEXT) RETURNS TEXT[] LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN array_remove(regexp_split_to_array(
    translate(lower(regexp_replace(normalize(left(name, 200), NFKD), '[\u0300-\u036f]', '', 'g')), 'ĐđØøŁł', 'ddooll'),
    '[\s!-/:-@\[-`{-~’]+'), '');

CREATE INDEX "accounts_name_idx" ON "accounts" USING gin (array_to_tsvector("name_words"("name")))
    WHERE "name" IS NOT NULL;
