// Every program in corpus/same must print on Espruino what it prints in Node. Every one in corpus/refused must be
// refused at the line that says so.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { runInNewContext } from "node:vm";
import { build } from "espruino-hm10/build";
import ts from "../../dist/tools/build/typescript.js";
import { built } from "../support/built.js";
import { describeOnEspruino, runScript } from "../support/espruino.js";

function programs(kind) {
  const folder = fileURLToPath(new URL(`corpus/${kind}`, import.meta.url));
  return readdirSync(folder).map((name) => ({
    name,
    entry: join(folder, name),
    source: readFileSync(join(folder, name), "utf8"),
  }));
}

async function printedInNode(script) {
  let printed = "";
  const timers = [];
  const clear = (timer = {}) => void (timer.isCleared = true);
  const globals = {
    print: (...values) => void (printed += `${values.map(String).join(" ")}\n`),
    getTime: () => Date.now() / 1000,
    E: { clip: (value, least, most) => Math.min(Math.max(value, least), most) },
    setTimeout(run, ms, ...values) {
      const timer = {};
      timers.push(pause(ms).then(() => timer.isCleared || run(...values)));
      return timer;
    },
    clearTimeout: clear,
    clearInterval: clear,
  };
  runInNewContext(`{${script}\n}`, globals);
  do await Promise.all(timers.splice(0)).then(() => pause(0));
  while (timers.length > 0);
  assert.notEqual(printed, "");
  return printed;
}

describe("the corpus", () => {
  const same = programs("same").map((program) => {
    let result;
    const compilerOptions = { target: ts.ScriptTarget.ESNext, useDefineForClassFields: program.name.endsWith(".js") };
    const run = async () => ({
      ...(await built({ entry: program.entry, board: "linux" })),
      expected: await printedInNode(ts.transpile(program.source, compilerOptions)),
    });
    return { name: program.name, prepare: () => (result ??= run()) };
  });

  describe("keeps its meaning through the build (slow)", () => {
    for (const { name, prepare } of same) {
      it(name, async () => {
        const { script, expected } = await prepare();
        assert.equal(await printedInNode(script), expected);
      });
    }
  });

  describeOnEspruino(
    "prints the same on Espruino as in Node (slow)",
    () => {
      for (const { name, prepare } of same) {
        it(name, async () => {
          const { saved, expected } = await prepare();
          assert.equal(await runScript('eval(require("Storage").read("app"))', { files: { app: saved } }), expected);
        });

        it(`${name}, as text`, async () => {
          const { script, expected } = await prepare();
          assert.equal(await runScript(script), expected);
        });
      }
    },
    { pty: false },
  );

  describe("is refused with file and line", () => {
    for (const { name, entry, source } of programs("refused")) {
      it(name, async () => {
        const lines = source.split("\n");
        const index = lines.findIndex((line) => line.includes("// refused: "));
        const reason = lines[index].split("// refused: ")[1];
        await assert.rejects(build({ entry, board: "linux" }), ({ message }) => {
          assert.ok(message.includes(`${name}:${index + 1}:`) && message.includes(reason), message);
          assert.ok(!message.includes("\n"), message);
          return true;
        });
      });
    }
  });
});
