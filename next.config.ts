import type { NextConfig } from "next";
import createNextIntlPlugin from "next-intl/plugin";

const config: NextConfig = {
  poweredByHeader: false,
  // Or `npm run dev` would write files of its own into the clone.
  agentRules: false,
  // Both are set by the launcher: see scripts/tasks.ts and bin/unpack.mjs.
  generateBuildId: () => process.env.PRESSPASS_BUILD_ID ?? null,
  turbopack: { root: process.env.PRESSPASS_BUILD_ROOT },
  // `npm run typecheck` does this; a first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  experimental: {
    serverActions: { bodySizeLimit: "256kb" },
    // Most routes are the staff's or the simulator's, and would only swell the heap that each collection walks.
    preloadEntriesOnStart: false,
    // The production server never reads source maps, and they make a build slower and larger.
    turbopackSourceMaps: process.env.NODE_ENV !== "production",
    // An installed release is built only once, so a cache for the next build would be 80 MB of waste.
    turbopackFileSystemCacheForBuild: !process.env.PRESSPASS_BUILD_ROOT,
  },
};

export default createNextIntlPlugin("./lib/web/intl-request.ts")(config);
