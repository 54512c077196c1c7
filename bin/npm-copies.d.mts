export function installNpmCopy(root: string, program: "node" | "postgres", reason: string): string;
export function isNpmCopy(programPath: string): boolean;
