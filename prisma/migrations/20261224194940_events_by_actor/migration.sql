-- For the "done by" filter. Sign-ins and verifications have no "by", so they add nothing to this index.
CREATE INDEX "audit_events_by_idx" ON "audit_events" (("details" ->> 'by'), "timestamp", "id")
    WHERE "details" ->> 'by' IS NOT NULL;
