import { execFile } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { setUpBench } from "espruino-hm10/build";
import { built as build } from "./built.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));

// The space checks that no tool trips over one.
const scratch = mkdtempSync(join(tmpdir(), "hm10 test "));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A new folder outside the package that holds these files. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "case "));
  for (const [name, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), contents);
  }
  return folder;
}

/** Runs the command as a user does. */
export function hm10(args, cwd = folderWith()) {
  return new Promise((resolve) => {
    execFile(process.execPath, [join(root, "bin/hm10.js"), ...args], { cwd }, (error, stdout, stderr) =>
      resolve({ status: error?.code ?? 0, stdout, stderr }),
    );
  });
}

/** Builds an app, and runs it on a simulated board until it has started. */
export async function started(entry, board, config, options) {
  const built = await build({ entry, board, config });
  const bench = setUpBench(built.setup, options);
  bench.board.install(built);
  bench.simulation.run(10_000);
  return { ...bench, built };
}

/** Serves a console on a loopback port. `listen` is given a function that sends the console's output to the client. */
export async function serveConsole(write, listen) {
  let client;
  const server = createServer((socket) => {
    client = socket.setEncoding("latin1").setNoDelay();
    socket.on("data", write).on("error", () => {});
  });
  listen((text) => client?.writable && client.write(text, "latin1"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return { port: `tcp://127.0.0.1:${server.address().port}`, close: () => server.close() };
}

export function serveEspruino(espruino) {
  return serveConsole(espruino.write, (send) => espruino.stdout.on("data", send));
}

export function serveBoard(board) {
  const cable = board.port(board.profile.console);
  return serveConsole(
    (text) => cable.write(text),
    (send) => cable.on("data", send),
  );
}

/** The same bytes for the same seed, as text with one character for each. */
export function randomBytes(count, seed) {
  let state = seed;
  return Array.from({ length: count }, () => String.fromCharCode((state = (state * 48271) % 0x7fffffff) & 0xff)).join(
    "",
  );
}
