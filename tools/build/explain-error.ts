import { existsSync } from "node:fs";
import { readTextFile } from "../text-file.js";
import { explainErrorTexts, explainPositions } from "./positions.js";

/** The message and the positions, each with its line of source. The board's own excerpts are of minified code. */
export function explainError(printed: string, map?: string): string {
  const [message] = printed.split(/[\r\n]/);
  const trace = printed.slice(message.length);
  const rest = (map ? explainPositions(trace, map) : trace).split(/[\r\n]+/);
  const positions = rest.filter((line) => /^\s*(at |in function )/.test(line));
  const withSource = (line: string): string => {
    const [, file, number] = /\[(.+):(\d+):\d+\]/.exec(line) ?? [];
    return file && existsSync(file) ? `${line}\n      ${readTextFile(file).split("\n")[+number - 1].trim()}` : line;
  };
  return [map ? explainErrorTexts(message, map) : message, ...positions.map((line) => (map ? withSource(line) : line))]
    .map((line) => line.replace(/[^\P{Cc}\n]/gu, "?"))
    .join("\n");
}
