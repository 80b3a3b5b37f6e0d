import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { type BoardProfile, pinsOf } from "../../../boards/index.js";
import { KEY_FILE, newKey } from "../../key.js";
import { packageRoot } from "../../paths.js";
import { messageOf, UserError } from "../../user-error.js";
import { archivePath, PACKAGE, packOwnCopy, sharedSource } from "./dependency.js";
import { readme } from "./readme.js";

/** Makes a project in a folder, and overwrites nothing. Gives the names of its files. */
export function init(folder: string, board: BoardProfile): string[] {
  const title = basename(resolve(folder));
  const led = pinsOf(board).includes("LED1") ? "LED1" : pinsOf(board)[0];
  const starter = (name: string) =>
    readFileSync(join(packageRoot, "examples", "starter", name), "utf8").replace("LED1", led);
  const json = (value: object) => `${JSON.stringify(value, null, 2)}\n`;
  const slug =
    title
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .toLowerCase()
      .replace(/[^a-z\d]+/g, "-")
      .replace(/^-|-$/g, "") || "device";

  const source = sharedSource();
  const files: Record<string, string | Buffer> = {
    "app.ts": starter("app.ts"),
    "app.test.js": starter("app.test.js"),
    "hm10.json": json({
      version: 1,
      board: board.name,
      tx: board.tx,
      rx: board.rx,
      settings: { name: slug.slice(0, 12) },
    }),
    "package.json": json({
      name: slug === PACKAGE ? "device" : slug,
      private: true,
      type: "module",
      scripts: {
        build: "hm10 build app.ts",
        start: "hm10 sim app.ts",
        flash: "hm10 flash app.ts",
        test: "node --test",
      },
      devDependencies: { [PACKAGE]: source ?? `file:${archivePath()}` },
      // Without this, npm warns of the one install script, which finds or compiles the driver for serial ports.
      allowScripts: { "@serialport/bindings-cpp": true },
    }),
    "tsconfig.json": json({
      extends: `${PACKAGE}/tsconfig.json`,
      compilerOptions: { noEmit: true },
      include: ["**/*.ts"],
    }),
    [KEY_FILE]: `${newKey()}\n`,
    // A built script holds the key too.
    ".gitignore": `node_modules\nbuild\n${KEY_FILE}\n`,
    "README.md": readme(title, board),
  };

  const names = [...Object.keys(files), ...(source ? [] : [archivePath()])];
  const taken = names.filter((name) => existsSync(join(folder, name)));
  if (taken.length) throw new UserError(`${folder} already has ${taken.join(", ")}; choose a new folder`);
  if (!source) files[archivePath()] = packOwnCopy();
  try {
    for (const [name, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), contents, { flag: "wx", mode: name === KEY_FILE ? 0o600 : undefined });
    }
  } catch (error) {
    throw new UserError(`cannot write to ${folder}: ${messageOf(error)}`);
  }
  return names;
}
