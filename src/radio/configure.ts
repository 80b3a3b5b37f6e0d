import { type Change, findChanges, transfer } from "../at/access";
import { Trait } from "../at/definition";
import type { Step, Steps } from "../at/steps";
import { NAMES_LINE_SETTING, NAMES_PEER, RESTRICTS_LINKS, WRITES_ROLE } from "../needs";
import type { Core } from "./core";
import { afterWrite, ensure, requireRestart, restartIfDue } from "./restart";
import { setRestrictions } from "./restrictions";

/** A new role restarts the module, so it goes last. Some clones change baud at once, so that goes just before. */
function rank(change: Change): number {
  return ["BAUD", "ROLE"].indexOf(change.setting.key);
}

/** Brings checked settings into force, and adds to `written` the names of those that differed. */
export function applySettings(
  core: Core,
  settings: Record<string, unknown>,
  written: string[],
  isSecondPass?: boolean,
): Steps<Core> {
  const changes: Change[] = [];
  const line: Record<string, unknown> = {};
  const writeNext: Step<Core> = () => {
    const change = changes.shift();
    if (!change) return;
    const setting = change.setting;
    if (!(setting.traits & Trait.Immediate)) requireRestart(core);
    if (RESTRICTS_LINKS && /pairing|passkey|whiteList|allowedPeer/.test(setting.title))
      setRestrictions(core, undefined);
    if (NAMES_LINE_SETTING && setting.title in core.line) line[setting.title] = settings[setting.title];
    return [() => transfer(core, setting, change), () => afterWrite(core, setting.key, line), writeNext];
  };
  return [
    findChanges(settings, changes),
    () => {
      for (const change of changes) written.push(change.setting.title);
      if (WRITES_ROLE) changes.sort((one, other) => rank(one) - rank(other));
      // Each change leaves the list as it is written, which frees memory for the restart.
      return writeNext;
    },
    restartIfDue(line),
    () => {
      Object.assign(core.wanted, settings);
      // Which number is even and which odd shows only once the module has answered with one of them.
      if (NAMES_LINE_SETTING && line.parity && line.parity !== core.line.parity && !isSecondPass)
        return applySettings(core, settings, [], true);
      // The address comes with the notice, which a state pin has switched off.
      if (NAMES_PEER && settings.notifyPeer && core.known.NOTI === "0" && core.wanted.notify !== false)
        return ensure("NOTI", "1");
    },
  ];
}

/**
 * Stops asking for the program's settings at start-up.
 * @inline
 */
export function forgetWanted(core: Core): void {
  core.wanted = {};
}
