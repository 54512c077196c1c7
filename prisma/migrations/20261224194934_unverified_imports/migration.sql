-- Release 0.2.0 did not record whether an imported address was verified. Such an address counts as verified only
-- if its owner has since used a link or a code that was mailed there.
UPDATE "accounts" SET "emailVerified" = false
WHERE "id" IN (
    SELECT "userId" FROM "audit_events" WHERE "outcome" = 'ACCOUNT_IMPORTED'
    EXCEPT
    SELECT "userId" FROM "audit_events"
    WHERE "outcome" IN ('PASSWORD_RESET', 'EMAIL_CHANGED', 'EMAIL_CHANGE_UNDONE', 'RECOVERY_STARTED')
        OR "outcome" IN ('SUCCESS', 'FACTOR_ADDED') AND "factorType" = 'EMAIL'
);
