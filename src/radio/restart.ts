import { hexPattern, perform, transact } from "../at/channel";
import { isListed } from "../at/dialect";
import { pause } from "../at/queue";
import { Since } from "../at/releases";
import { always, type Next, type Step, type Steps, tolerate } from "../at/steps";
import { ADVERTISES, COUNTS_RESETS, WRITES_ROLE } from "../needs";
import type { Core, Line } from "./core";
import { saveConfiguration } from "./cached-configuration";
import { openLine } from "./line";
import { noteReset, readvertise } from "./resets";
import { locate, RESTART_MS } from "./search";

const SETTLE_MS = 600;

/**
 * Notes that a setting is being written which applies only after a restart.
 * @inline
 */
export function requireRestart(core: Core): void {
  core.restartDue = true;
}

/** Waits for a restart that has begun, and finds the module again, on a new line if there is one. */
export function followRestart(core: Core, line: Partial<Line>): Steps<Core> {
  openLine(core, line);
  return [
    pause(RESTART_MS),
    // After the restart the state pin can be trusted again, so the search leaves alone a peer that is already back.
    always(() => (core.restartDue = false)),
    locate,
    // A peer that connects in the meantime shows just as well that the module is back.
    tolerate("CONNECTED"),
    ADVERTISES ? () => [saveConfiguration, readvertise] : saveConfiguration,
  ];
}

export function restart(line: Partial<Line>): Steps<Core> {
  return [perform("RESET"), (core) => followRestart(core, line)];
}

export function restartIfDue(line: Partial<Line>): Step<Core> {
  return (core) => {
    if (!core.restartDue) return;
    if (COUNTS_RESETS) noteReset(core);
    return restart(line);
  };
}

/** Waits for the pause or the restart that writing a setting causes. `line` is the one on which the module will be after its next restart. */
export function afterWrite(core: Core, key: string, line: Partial<Line>): Next<Core> {
  if (!WRITES_ROLE) return;
  const mayAct = core.dialect.mayActOn;
  const mayHaveActed = mayAct !== undefined && isListed(mayAct, key);
  // After IMME the module is deaf for half a second, and a new role restarts it after as long.
  if (key === "IMME") return pause(SETTLE_MS);
  if (key !== "ROLE" && !mayHaveActed) return;
  return [
    pause(SETTLE_MS),
    () => followRestart(core, line),
    () => {
      core.restartDue = mayHaveActed;
    },
  ];
}

/** Makes sure of a setting of one digit, without the table, which a small app then need not carry. */
export function ensure(key: string, digit: string, needsRestart?: boolean): Step<Core> {
  const correct: Step<Core> = (core, before) => {
    if (before === digit) return;
    if (needsRestart) core.restartDue = true;
    return [() => transact(core, key, hexPattern(1), false, digit), () => afterWrite(core, key, {})];
  };
  return (core) => {
    if (!isListed(core.dialect.managed, key)) return;
    // Only the oldest firmware and the HM-10's relatives can lack any of the settings that come here.
    return [
      () => transact(core, key, hexPattern(1), core.release < Since.ManagedSettings),
      correct,
      tolerate("UNSUPPORTED"),
    ];
  };
}
