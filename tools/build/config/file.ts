import { existsSync, statSync } from "node:fs";
import { createScanner, type Node, type ParseError, parse, parseTree, printParseErrorCode } from "jsonc-parser";
import { readTextFile } from "../../text-file.js";
import { UserError } from "../../user-error.js";
import type { Configuration } from "./setup.js";

const MOST_BYTES = 1024 * 1024;
const MOST_LEVELS = 32;

/** Where the text first nests too deeply, if it does. The parser recurses, so this is found out before it runs. */
function findTooDeep(text: string): number | undefined {
  const scanner = createScanner(text, true);
  const open: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    const first = text[scanner.getTokenOffset()];
    if (first === "{" || first === "[") open.push(first === "{" ? "}" : "]");
    else if (first === open.at(-1)) open.pop();
    if (open.length > MOST_LEVELS) return scanner.getTokenOffset();
  }
}

/** Reads a configuration file: JSON, in which comments and trailing commas are allowed. */
export function readConfiguration(file: string): Configuration {
  if (existsSync(file) && statSync(file).size > MOST_BYTES)
    throw new UserError(`${file}: a configuration may have at most 1 MB (${MOST_BYTES} bytes)`);
  const text = readTextFile(file);
  const refuse = (offset: number, reason: string): never => {
    throw new UserError(`${file}:${text.slice(0, offset).split("\n").length}: ${reason}`);
  };

  const tooDeep = findTooDeep(text);
  if (tooDeep !== undefined) refuse(tooDeep, `objects and lists may lie at most ${MOST_LEVELS} deep`);

  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  for (const { error, offset } of errors) {
    refuse(
      offset,
      `this is not JSON (${printParseErrorCode(error)
        .replace(/\B[A-Z]/g, " $&")
        .toLowerCase()})`,
    );
  }
  if (root?.type !== "object") return refuse(0, 'a configuration is one JSON object, such as { "board": "esp32" }');

  const checkKeys = (node: Node): void => {
    const keys = node.type === "object" ? node.children!.map((member) => member.children![0]) : [];
    const seen = new Set<string>();
    for (const { value, offset } of keys) {
      if (seen.has(value)) refuse(offset, `${JSON.stringify(value)} is given twice`);
      seen.add(value);
    }
    node.children?.forEach(checkKeys);
  };
  checkKeys(root);

  for (const [key, value] of root.children!.map((member) => member.children!)) {
    if (key.value === "version" && value.value !== 1)
      refuse(value.offset, "version must be the number 1; a later one needs a newer espruino-hm10");
    if (key.value === "board" && value.type !== "string") refuse(value.offset, "board must be a board's name");
    if (["settings", "app", "gateway"].includes(key.value) && value.type !== "object")
      refuse(value.offset, `${key.value} must be an object`);
  }
  return parse(text, [], { allowTrailingComma: true }) as Configuration;
}
