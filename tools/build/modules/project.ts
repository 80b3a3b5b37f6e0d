// Which of a project's files are Espruino modules, and the name that each has on the board.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { unescape } from "node:querystring";
import { fromBytes } from "../config/source.js";

export const MODULES_FOLDER = "modules";
const ROOT_FILES = ["hm10.json", "package.json"];

export const isPath = (name: string): boolean => /^\.{1,2}\//.test(name) || isAbsolute(name);

export function firstFile(stems: string[]): string | undefined {
  const files = stems.flatMap((stem) => (stem.endsWith(".js") ? stem : [`${stem}.js`, `${stem}.min.js`]));
  return files.find((file) => existsSync(file) && statSync(file).isFile());
}

export const fileBeside = (caller: string, path: string) => firstFile([resolve(dirname(caller), path)]);

/** A folder and those above it, as far as the project's root. Outside a project it is the folder alone. */
function upToRoot(start: string): string[] {
  const folders = [start];
  for (let folder = start; !ROOT_FILES.some((name) => existsSync(join(folder, name))); folders.push(folder)) {
    if (folder === dirname(folder)) return [start];
    folder = dirname(folder);
  }
  return folders;
}

export class Project {
  private readonly folders: string[];

  constructor(private readonly entry: string) {
    this.folders = [...upToRoot(dirname(entry)), process.cwd()].map((folder) => join(folder, MODULES_FOLDER));
  }

  /** The file that `require(name)` means. A path begins at the file that has the call; on the board, at the app's. */
  fileOf(name: string, caller?: string): string | undefined {
    const path = caller ? name : unescape(name);
    if (isPath(path)) return fileBeside(caller ?? this.entry, path);
    return firstFile(this.folders.map((folder) => join(folder, path)));
  }

  /** What a `require` in one of the app's own files must ask for on the board. Their strings are UTF-8 bytes by now. */
  nameFor(name: string, caller: string): string {
    const file = this.fileOf(fromBytes(name), caller);
    return file ? this.nameOf(file) : name;
  }

  /** A file has one name however it is asked for, so that it runs once. It is ASCII, and the same on any computer. */
  nameOf(file: string): string {
    const name = basename(file).replace(/(\.min)?\.js$/, "");
    const isInModulesFolder = this.fileOf(name, file) === file;
    return encodeURI(isInModulesFolder ? name : `./${relative(dirname(this.entry), file).replaceAll(sep, "/")}`);
  }
}
