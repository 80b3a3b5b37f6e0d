// The gateway as users run it, and an adapter for it to reach.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import Papa from "papaparse";
import { servePluggable } from "../../hardware/pluggable.js";
import { hm10, root } from "../../support/command.js";

/** `through` is a command that is to run it, such as a shell that sets a limit. */
export function startGateway(args, { cwd, env, through = [] }) {
  const [program, ...rest] = [...through, process.execPath, join(root, "bin/hm10.js"), "gateway", ...args];
  const child = spawn(program, rest, { cwd, env: { ...process.env, ...env } });
  const gateway = { output: "", ended: once(child, "close").then(([status]) => status) };
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (gateway.output += text));
  return Object.assign(gateway, { end: (signal) => (child.kill(signal), gateway.ended) });
}

/** A new module on an adapter that can be unplugged, at a loopback port. */
export function serveAdapter(simulation) {
  const terminal = simulation.addTerminal(simulation.addModule({ model: "V609", settings: { SCAN: "1" } }));
  return servePluggable({ profile: {}, port: () => terminal });
}

/** The rows that `hm10 export` prints, by their headings. */
export async function exported(cwd, ...flags) {
  const { status, stdout, stderr } = await hm10(["export", ...flags], cwd);
  if (status) throw new Error(stderr);
  return Papa.parse(stdout, { header: true, skipEmptyLines: true }).data;
}
