// The stack that an app's own `async` functions take.
import assert from "node:assert/strict";
import { appOf } from "./builds.js";
import { checkHealth, onBoth, start, waitFor } from "./chips.js";
import type { Case } from "./figure.js";
import { TARGETS } from "./targets.js";

/** Each level calls the next before it first waits, and the last calls the driver, so that all lie on the stack at once. */
const THREE_LEVELS = `
const wait = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
async function read(name) {
  try {
    return await radio.get(name);
  } catch (error) {
    return error.code;
  }
}
async function readAll() {
  const values = [];
  for (const name of ["battery", "name"]) values.push(await read(name));
  return values;
}
async function main() {
  await radio.ready;
  for (let round = 0; round < 2; round++) {
    try {
      print("round", round, (await readAll()).join());
    } finally {
      await wait(50);
    }
  }
}
main();`;

export const asyncCases: Case[] = onBoth("three levels", async (board) => {
  const bench = await start(appOf(board, [], THREE_LEVELS));
  waitFor(bench, "both rounds", () => /round 1 .*\n/.test(bench.board.output));
  assert.match(bench.board.output, new RegExp(`round 1 ${bench.module.battery},HMSoft`));
  checkHealth(bench.board);
  return [[TARGETS.asyncStack, bench.board.usage.stackBytes]];
});
