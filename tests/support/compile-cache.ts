/** Add this to the environment of a Node process that a test starts. It then reuses compiled modules. */
export const COMPILE_CACHE = { NODE_COMPILE_CACHE: process.env.NODE_COMPILE_CACHE };
