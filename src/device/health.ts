// What a device counts of its own troubles, and how it reports them. The counts are kept in the journal.
import { HAS_ROOM, HAS_UPDATES, IS_ESP32 } from "../needs";
import type { Health } from "../protocol/reader";
import { takeReset } from "../radio/resets";
import { positionOf, reportDetails, watchEndings } from "./diagnosis";
import type { Journal } from "./journal";
import type { SupervisorOptions } from "./options";
import type { Supervisor } from "./supervisor";
import { watchMemory } from "./watchdog";

/** With every other member at its longest, a report with this much of an error still fits a line. */
const ERROR_LETTERS = 40;
/** The same for the details. A position in a slot takes more of those. */
const MESSAGE_LETTERS = HAS_UPDATES ? 59 : 72;

export function count(journal: Journal, what: "failed" | "starts" | "resets" | "strangers"): void {
  journal.kept[what] = (journal.kept[what] || 0) + 1;
  journal.unsaved = true;
}

function recordError(journal: Journal, error: unknown): void {
  const kept = journal.kept;
  const message = "" + ((error && (error as Error).message) || error);
  // JSON would escape the characters that are replaced here, and so lengthen the line.
  const text = message.substr(0, HAS_ROOM ? MESSAGE_LETTERS : ERROR_LETTERS).replace(/[^ !#-Z_a-z]/g, "?");
  if (text !== kept.error) journal.unsaved = true;
  kept.error = text;
  if (HAS_ROOM) kept.at = positionOf(error);
}

/** Has a supervisor record starts, errors, strangers and the module's resets. */
export function keepHealth(supervisor: Supervisor, options: SupervisorOptions): void {
  const check = supervisor.check;
  const journal = (supervisor.health = check.journal);
  const onError = supervisor.complain;
  supervisor.complain = (error) => {
    recordError(journal, error);
    onError(error);
  };
  // To set up a new module restarts it too, so resets count only once a check has passed.
  let wasSetUp = IS_ESP32 && check.dueAt > 0;
  supervisor.beforeRest = check.onPassed = () => {
    if (takeReset(check.core) && wasSetUp) count(journal, "resets");
    if (check.passed) wasSetUp = true;
  };
  if (!supervisor.woken) count(journal, "starts");
  // The Original has no room to find out why it failed.
  if (!HAS_ROOM) return;
  watchEndings(supervisor);
  if (options.watchdog !== false) watchMemory(supervisor);
  process.on("uncaughtException", (error) => {
    recordError(journal, error);
    // The firmware prints an error unless a listener takes it. Only a listener of the app's should have that effect.
    if ((process as unknown as Record<string, unknown[]>)["#onuncaughtException"].length < 2) throw error;
  });
}

export function recordPage(journal: Journal, page: number, isBad: boolean): void {
  const others = (journal.kept.bad || []).filter((other) => other !== page);
  journal.kept.bad = isBad ? others.concat(page) : others.length ? others : undefined;
}

/** Adds the counts that every device has to a report. */
export function reportHealth(journal: Journal, health: Health): Health {
  const kept = journal.kept;
  health.restarts = kept.starts || 0;
  health.moduleResets = kept.resets || 0;
  health.badPages = (kept.bad || []).length;
  health.strangers = kept.strangers || 0;
  if (kept.error) health.lastError = HAS_ROOM ? kept.error.substr(0, ERROR_LETTERS) : kept.error;
  return health;
}

/** Answers a client's request for the health, or for its details. */
export function answerHealth(supervisor: Supervisor, counts: Health, details?: string): Health {
  return HAS_ROOM && details ? reportDetails(supervisor) : counts;
}
