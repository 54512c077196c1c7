import { betterAuth } from "better-auth";
import { toNextJsHandler } from "better-auth/next-js";
import { twoFactor } from "better-auth/plugins";
import { options } from "../../../../options.js";

export const { POST } = toNextJsHandler(betterAuth({ ...options, plugins: [twoFactor()] }));
