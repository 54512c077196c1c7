import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { refuseSetting, OperatorError } from "#lib/platform/operator-error";

const MAX_FILE_MB = 5;
/** Pictures, style sheets and texts. Other files, such as a licence, may lie in the folder without a remark. */
const MEANT_TO_BE_USED = /^[^.].*\.(svg|png|jpe?g|webp|gif|ico|css|json)$/i;

/** Stops the start, with one line that names the file and what is wrong in it. */
export function refuseFile(file: string, problem: string): never {
  throw new OperatorError(`Bad theme: ${file}: ${problem}.`);
}

/** A theme's folder. Whatever is odd in it but does no harm is collected in `remarks`, for `doctor`. */
export class ThemeFolder {
  readonly remarks: string[] = [];
  readonly root: string;
  private readonly used = new Set<string>();

  constructor(root: string) {
    if (!statSync(root, { throwIfNoEntry: false })?.isDirectory()) {
      refuseSetting(`THEME_DIR must be a folder, and ${root} is not one`);
    }
    this.root = root;
  }

  /** The full paths of the entries of the folder, or of a folder in it. */
  list(folder = this.root): string[] {
    const names = attempt(folder, () => readdirSync(folder));
    return names.sort().map((name) => path.join(folder, name));
  }

  /** Case does not matter, because it does not on the Windows or Mac where the theme was made. */
  find(name: string): string | undefined {
    return this.list().find((file) => path.basename(file).toLowerCase() === name);
  }

  readBytes(file: string): Buffer {
    if (!existsSync(file)) refuseFile(file, "there is no such file");
    if (statSync(file).size > MAX_FILE_MB * 1024 * 1024) refuseFile(file, `it is over ${MAX_FILE_MB} MB`);
    this.used.add(file);
    return attempt(file, () => readFileSync(file));
  }

  /** Call this last. A file such as logo.jpg or style.css would otherwise do nothing, with no word of why. */
  remarkOnUnusedFiles(): void {
    const unused = this.list().filter(
      (file) => !this.used.has(file) && MEANT_TO_BE_USED.test(path.basename(file)),
    );
    if (unused.length === 0) return;
    this.remarks.push(
      `Nothing uses ${unused.join(", ")}. A theme's files are logo, logo-dark and icon (each .svg or .png), ` +
        "theme.css and messages/<locale>.json.",
    );
  }

  /** Reads UTF-8, and what Windows editors save: a byte order mark, UTF-16, or their Western "ANSI". */
  readText(file: string): string {
    const bytes = this.readBytes(file);
    const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
    try {
      return new TextDecoder(encoding, { fatal: true }).decode(bytes);
    } catch {
      this.remarks.push(`${file} is not UTF-8, and was read as Windows-1252. Save it as UTF-8.`);
      return new TextDecoder("windows-1252").decode(bytes);
    }
  }
}

function attempt<Result>(file: string, read: () => Result): Result {
  try {
    return read();
  } catch (fault) {
    return refuseFile(file, `it cannot be read (${(fault as NodeJS.ErrnoException).code})`);
  }
}
