import { oauthProvider } from "@better-auth/oauth-provider";
import { betterAuth } from "better-auth";
import { toNextJsHandler } from "better-auth/next-js";
import { jwt } from "better-auth/plugins";
import { options } from "../../../../options.js";

const plugins = [
  // The same signature as Presspass's ID tokens have.
  jwt({ disableSettingJwtHeader: true, jwks: { keyPairConfig: { alg: "RS256", modulusLength: 2048 } } }),
  oauthProvider({ loginPage: "/sign-in", consentPage: "/consent" }),
];

export const { GET, POST } = toNextJsHandler(betterAuth({ ...options, basePath: "/api/oauth", plugins }));
