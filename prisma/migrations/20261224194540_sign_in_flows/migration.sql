CREATE TABLE sign_in_flows (
  id text PRIMARY KEY,
  contents text NOT NULL,
  "expiresAt" timestamptz(3) NOT NULL
);
