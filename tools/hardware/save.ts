import { type BoardConsole, crc32 } from "./console.js";
import { BOOT_FILE, PROGRAM_FILES } from "../program-files.js";
import { UserError } from "../user-error.js";

const STORAGE = 'require("Storage")';
const HEADER_BYTES = 32;
export const ERASE_MS = 30_000;

export interface SaveOptions {
  file: string;
  /** Erase every file in Storage first. */
  eraseAll?: boolean;
  onProgress(fraction: number): void;
}

/** Saves a file to the Storage of a board whose script has stopped, and confirms that it arrived whole. */
export async function save(
  prompt: BoardConsole,
  contents: string,
  { file, eraseAll, onProgress }: SaveOptions,
): Promise<void> {
  const replaced = JSON.stringify(file === BOOT_FILE ? PROGRAM_FILES : [file]);
  if (eraseAll) await prompt.evaluate(`${STORAGE}.eraseAll(),1`, ERASE_MS);
  else await checkRoom(prompt, contents.length, replaced);
  // The old and the new may not fit together, and the sensor log may lie where Storage would otherwise grow.
  await prompt.evaluate(`${replaced}.forEach(f=>${STORAGE}.erase(f)),${STORAGE}.compact(),1`, ERASE_MS);

  const statements = prompt.tools.uploadStatements(file, contents);
  for (const [index, statement] of statements.entries()) {
    onProgress(index / statements.length);
    await prompt.evaluate(`${statement},1`, index ? 0 : ERASE_MS);
  }
  onProgress(1);

  const read = `${STORAGE}.read(${JSON.stringify(file)})||""`;
  const [length, crc] = await prompt.evaluate<number[]>(`(f=>[f.length,E.CRC32(f)])(${read})`);
  if (length === contents.length && crc === crc32(contents)) return;
  await prompt.evaluate(`${STORAGE}.erase(${JSON.stringify(file)}),1`);
  throw new UserError("the board's flash did not keep what was sent, so it was erased again; try --erase-all");
}

/** Refuses before anything is erased. */
async function checkRoom(prompt: BoardConsole, bytes: number, replaced: string): Promise<void> {
  const room = `${replaced}.reduce((n,f)=>n+(${STORAGE}.read(f)||"").length,${STORAGE}.getFree()-${HEADER_BYTES})`;
  if (bytes <= (await prompt.evaluate<number>(room))) return;
  const compacted = await prompt.evaluate<number>(`${STORAGE}.compact(),${room}`, ERASE_MS);
  if (bytes <= compacted) return;
  throw new UserError(
    `other files leave ${Math.max(compacted, 0)} bytes of Storage and this needs ${bytes}; erase some, or all with --erase-all`,
  );
}
