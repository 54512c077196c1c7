import { prismaAdapter } from "better-auth/adapters/prisma";
import { prisma } from "./database.js";

/** What both of Better Auth's routes share. Each has only its own plug-in, so neither pays for the other's. */
export const options = {
  database: prismaAdapter(prisma, { provider: "postgresql" }),
  rateLimit: { enabled: false },
  telemetry: { enabled: false },
  emailAndPassword: {
    enabled: true,
    // Sign-in is outside the timing; a slow hash would only make the preparation take minutes.
    password: { hash: async (password) => password, verify: async ({ hash, password }) => hash === password },
  },
};
