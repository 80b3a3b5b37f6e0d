import assert from "node:assert/strict";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkLog } from "./support/check-log.js";
import { buildParts, SOURCE } from "./support/parts.js";

const FAULTS = [
  ["trusts a half-written record", "device/records.ts", "words[0] >>> 8 === E.CRC32(body) >>> 8", "true"],
  [
    "writes over a half-written record, and takes that for done",
    "device/journal.ts",
    "if (isBlank(pages, journal.head, size)) {\n          journal.head += size;\n          return ",
    "{ journal.head += size; return null !== ",
  ],
  ["forgets its count when it is empty", "device/journal.ts", "addRecord(journal.newest, gen", "addRecord(0, gen"],
  ["gives up a page too soon", "sensor/log.ts", "+ 1 - pages.count", "+ 2 - pages.count"],
  [
    "marks a page before its successor exists",
    "device/journal.ts",
    'require("Flash").erasePage(pages.addressOf(next));',
    'if (next) require("Flash").write([0, 0, 0, 0], addressOf(pages, markOf(next - 1))); $&',
  ],
];

describe("the check of the sensor log (slow)", () => {
  let copy;
  beforeEach(() => cpSync(SOURCE, (copy = mkdtempSync(join(tmpdir(), "hm10-mutant-"))), { recursive: true }));
  afterEach(() => rmSync(copy, { recursive: true }));

  for (const [fault, name, right, broken] of FAULTS) {
    it(`catches a log that ${fault}`, async () => {
      const file = join(copy, name);
      const source = readFileSync(file, "utf8");
      assert.ok(source.includes(right), `${name} no longer has the text to break`);
      writeFileSync(file, source.replace(right, broken));
      await buildParts(["log"], copy);
      await assert.rejects(
        checkLog(copy),
        (error) => error.code === "FLASH" || /AssertionError|SyntaxError/.test(error.name),
      );
    });
  }
});
