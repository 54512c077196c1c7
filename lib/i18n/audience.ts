/** Groups of texts that only staff or developers see. Any other text counts as one that readers see. */
const NOT_FOR_READERS = [
  "admin",
  "newsroom",
  "simulator",
  "local",
  "account.staff",
  "recovery.admin",
  ...["list", "fields", "hints", "invalid", "create", "update", "copy", "rotate", "remove"].map(
    (group) => `provider.${group}`,
  ),
];

const SAMPLE_PAPER = ["paper", "samples", "site.nav.signUp"];

export function isForReaders(key: string, { PAPER_URL }: { PAPER_URL?: string }): boolean {
  const unseen = PAPER_URL ? [...NOT_FOR_READERS, ...SAMPLE_PAPER] : NOT_FOR_READERS;
  return !unseen.some((group) => `${key}.`.startsWith(`${group}.`));
}
