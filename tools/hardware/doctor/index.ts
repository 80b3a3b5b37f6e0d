import type { Configuration } from "../../build/config/setup.js";
import { reachModule } from "../reach-module.js";
import { type Advice, advise, adviseOnBoard } from "./advice.js";
import { examineOver, examineSimulated, type Findings } from "./examine.js";

/** What `--json` prints. */
export interface Report extends Findings {
  /** `adapter`, `simulator`, or the name of the board that the module is behind. */
  via: string;
  advice: Advice[];
}

const reportOf = (via: string, findings: Findings, more: Advice[] = []): Report => ({
  via,
  ...findings,
  advice: [...more, ...advise(findings)],
});

export async function diagnoseSimulated(model?: string): Promise<Report> {
  return reportOf("simulator", await examineSimulated(model));
}

/** Examines the module that `reachModule` finds. */
export async function diagnose(
  given: string | undefined,
  config: Configuration,
  insist: boolean,
  say: (line: string) => void,
): Promise<Report> {
  const { wire, baud, behind, close } = await reachModule(given, config, insist, say);
  const boardAdvice = behind ? adviseOnBoard(behind.board, behind.version, behind.radiosOn, behind.blocks) : [];
  try {
    return reportOf(behind?.board.name ?? "adapter", await examineOver(wire, baud), boardAdvice);
  } catch (error) {
    for (const { text } of boardAdvice) say(text);
    throw error;
  } finally {
    await close();
  }
}

export function formatReport({ via, firmware, baud, settings, unread, advice }: Report): string {
  const lacking = Object.keys(unread).filter((name) => unread[name] === "UNSUPPORTED");
  const show = (value: unknown) => (value === null ? "none" : JSON.stringify(value).replace(/\p{Cc}/gu, "?"));
  return [
    `Module    ${firmware.replace(/\p{Cc}/gu, "?")}`,
    `Baud      ${baud}`,
    `Found via ${via}`,
    "",
    "Settings",
    ...Object.entries(settings).map(([name, value]) => `  ${name.padEnd(21)}${show(value)}`),
    ...(lacking.length ? ["", `Not on this module: ${lacking.join(", ")}`] : []),
    "",
    "Advice",
    ...(advice.length ? advice.map(({ text }) => `  - ${text}`) : ["  None."]),
  ].join("\n");
}
