import type { Entry, Place, PlacedEntry, Row } from "./entry.ts";

export type NoteKind = "skipped" | "warnings";

export type Scratch = ReturnType<typeof openScratch>;

/** All that the files say about one e-mail address. */
export interface Group {
  email: string;
  entries: PlacedEntry[];
  /** By `userId`: the rows that add a password or a factor to that user. */
  parts: Map<string, PlacedEntry[]>;
  /** The ids that rows with another e-mail address have as well. */
  sharedIds: Set<string>;
  /** A password with this e-mail address found no user with its id. */
  hasStrayPart: boolean;
}

/** No real user has this many factors. The limit keeps one id from filling the memory. */
export const MAX_PARTS = 100;

const TABLES = `
  PRAGMA journal_mode = OFF;
  PRAGMA temp_store = FILE;
  BEGIN;
  CREATE TABLE people (email, file, row, user_id, entry);
  CREATE TABLE parts (email, file, row, user_id, entry);
  CREATE TABLE strays (email, file, row, user_id, entry);
  CREATE TABLE shared_ids (user_id PRIMARY KEY);
  CREATE TABLE notes (kind, file, row, reason)`;

const JOIN = `
  CREATE INDEX parts_by_user ON parts (user_id);
  CREATE INDEX people_by_user ON people (user_id, email) WHERE user_id IS NOT NULL;
  INSERT INTO shared_ids
    SELECT user_id FROM people WHERE user_id IS NOT NULL GROUP BY 1 HAVING count(DISTINCT email) > 1;
  INSERT INTO strays SELECT * FROM parts p WHERE NOT EXISTS (SELECT 1 FROM people WHERE user_id = p.user_id);
  CREATE INDEX strays_by_email ON strays (email)`;

const FIRST_STRAY_OF_UNJOINED_FILE = `
  SELECT file, min(row) AS row, entry FROM strays
  WHERE EXISTS (SELECT 1 FROM people)
    AND file NOT IN (SELECT file FROM parts p WHERE EXISTS (SELECT 1 FROM people WHERE user_id = p.user_id))
  GROUP BY file LIMIT 1`;

const BY_EMAIL = `
  SELECT email, file, row, entry,
    EXISTS (SELECT 1 FROM parts WHERE user_id = p.user_id) AS hasParts,
    EXISTS (SELECT 1 FROM shared_ids WHERE user_id = p.user_id) AS isShared,
    EXISTS (SELECT 1 FROM strays WHERE email = p.email) AS hasStrayPart
  FROM people p WHERE email IS NOT NULL ORDER BY email, file, row`;

function placed(found: unknown): PlacedEntry {
  const { file, row, entry } = found as Place & { entry: string };
  return { ...(JSON.parse(entry) as Entry), file, row };
}

/**
 * Where rows wait between reading and writing, so that they can be joined and grouped without filling the memory.
 * A SQLite database with no name is a temporary file that is unlinked at once: not even a kill leaves it behind.
 */
export function openScratch() {
  // Loaded only now, since some releases of Node print a warning when it is.
  const db = new (process.getBuiltinModule("node:sqlite").DatabaseSync)("");
  db.exec(TABLES);
  const addPerson = db.prepare("INSERT INTO people VALUES (?, ?, ?, ?, ?)");
  const addPart = db.prepare("INSERT INTO parts VALUES (?, ?, ?, ?, ?)");
  const addNote = db.prepare("INSERT INTO notes VALUES (?, ?, ?, ?)");

  return {
    /** A person without a usable e-mail address is added too, so that their parts do not count as a failed join. */
    add(file: number, { row, entry }: Row, email: string | null): void {
      const insert = entry.joinsBy ? addPart : addPerson;
      insert.run(email, file, row, entry.userId ?? null, JSON.stringify(entry));
    },

    /** Call it once, after the last `add`. If no part in some file finds its user, it returns the first of them. */
    join(): PlacedEntry | undefined {
      db.exec(JOIN);
      const stray = db.prepare(FIRST_STRAY_OF_UNJOINED_FILE).get();
      return stray && placed(stray);
    },

    /** The parts that found no user. */
    *strays(): Generator<PlacedEntry> {
      for (const found of db.prepare("SELECT * FROM strays").iterate()) yield placed(found);
    },

    *byEmail(): Generator<Group> {
      const partsOf = db.prepare(`SELECT * FROM parts WHERE user_id = ? LIMIT ${MAX_PARTS}`);
      let group: Group | undefined;
      for (const found of db.prepare(BY_EMAIL).iterate()) {
        const email = String(found.email);
        if (group?.email !== email) {
          if (group) yield group;
          group = {
            email,
            entries: [],
            parts: new Map(),
            sharedIds: new Set(),
            hasStrayPart: !!found.hasStrayPart,
          };
        }
        const entry = placed(found);
        const id = entry.userId ?? "";
        group.entries.push(entry);
        if (found.isShared) group.sharedIds.add(id);
        if (found.hasParts && !group.parts.has(id))
          group.parts.set(id, found.isShared ? [] : partsOf.all(id).map(placed));
      }
      if (group) yield group;
    },

    note: (kind: NoteKind, { file, row }: Place, reason: string) => void addNote.run(kind, file, row, reason),

    notes: (kind: NoteKind) =>
      db
        .prepare("SELECT file, row, reason FROM notes WHERE kind = ? ORDER BY file, row, rowid")
        .iterate(kind) as unknown as Iterable<Place & { reason: string }>,

    [Symbol.dispose]: () => db.close(),
  };
}
