-- Clients that exist already keep demanding PKCE, as do any that an older instance registers.
ALTER TABLE "clients"
    ADD COLUMN "requiresPkce" BOOLEAN NOT NULL DEFAULT true,
    ADD COLUMN "entitlement" TEXT;
