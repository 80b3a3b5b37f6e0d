// The part of the page that shows how the connected node is doing, and changes its interval.
import { counted } from "../client/text.js";
import type { Health } from "../src/protocol/reader.js";
import { elements, showProblem } from "./elements.js";

const TROUBLES = [
  ["failedReadings", "failed reading"],
  ["moduleResets", "module reset"],
  ["badPages", "bad flash page"],
  ["strangers", "stranger's link"],
] as const;

let asked: number | undefined;

function describe(health: Health): string {
  const troubles = TROUBLES.filter(([field]) => health[field]).map(([field, noun]) => counted(health[field]!, noun));
  if (health.lastError) troubles.push(`last error: ${health.lastError}`);
  return [counted(health.restarts ?? 0, "start"), ...(troubles.length ? troubles : ["no faults"])].join(" · ");
}

/** Without `health`, hides that part. */
export function showHealth(health?: Health): void {
  if (health && asked && asked !== health.intervalSeconds)
    showProblem("The node has kept its interval. Only one with a passkey or a list of readers takes a new one.");
  asked = undefined;
  elements.care.hidden = !health;
  if (!health) return;
  elements.health.textContent = describe(health);
  elements.interval.value = String(health.intervalSeconds ?? "");
}

export function onInterval(change: (seconds: number) => void): void {
  elements.care.onsubmit = (event) => {
    event.preventDefault();
    showProblem("");
    change((asked = elements.interval.valueAsNumber));
  };
}
