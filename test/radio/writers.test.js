import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { sourceRoot } from "../support/layer.js";

const FILES = readdirSync(sourceRoot, { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .map((file) => [file.replaceAll("\\", "/"), readFileSync(`${sourceRoot}/${file}`, "utf8")]);

const filesWith = (pattern) => FILES.filter(([, text]) => pattern.test(text)).map(([file]) => file);

/** The files that assign to a field of something with one of these names, or to an entry of that field. */
function writersOf(owners, field) {
  const place = `\\b(${owners})\\.${field}`;
  return filesWith(new RegExp(`${place}(\\[.*\\])? ([-+|&?]*=) |${place}(\\+\\+|--)|Object\\.assign\\(${place}\\b`));
}

function fieldsOf(file, name) {
  const [, body] = new RegExp(`interface ${name}\\b.*?{(.*?)\n}`, "s").exec(new Map(FILES).get(file));
  return body.match(/(?<=^ {2}(readonly )?)\w+(?=\??:)/gm);
}

describe("the driver's source", () => {
  it("writes each field of Core in one file", () => {
    const fields = [
      ...fieldsOf("radio/core.ts", "Core"),
      ...fieldsOf("at/channel.ts", "Channel"),
      ...fieldsOf("at/dialect.ts", "Identity"),
    ];
    const writers = fields.map((field) => [field, writersOf("core|channel|module", field)]);
    assert.deepEqual(Object.fromEntries(writers).needsResync, ["at/channel.ts"]);
    assert.deepEqual(
      writers.filter(([, files]) => files.length > 1),
      [],
    );
  });

  it("changes a framer only in its own file", () => {
    assert.deepEqual(writersOf("framer", "\\w+"), ["at/framer.ts"]);
  });

  it("starts and halts the pump only where the state changes", () => {
    assert.deepEqual(filesWith(/pump\.(flow|halt)\b/), ["radio/state.ts"]);
  });

  it("compares a release with a number only in the dialect", () => {
    assert.deepEqual(filesWith(/release\)? [<>=!]=* [1-9]/), ["at/releases.ts"]);
  });
});
