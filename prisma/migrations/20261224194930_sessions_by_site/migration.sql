CREATE INDEX "client_sessions_clientId_idx" ON "client_sessions"("clientId");
