import { checkSettings } from "../at/access";
import { perform, requireResync } from "../at/channel";
import { nameOf } from "../at/dialect";
import { pause } from "../at/queue";
import { deployCommand } from "../at/releases";
import type { Steps } from "../at/steps";
import { checkChoice, checkKeys } from "../errors";
import { applySettings } from "./configure";
import type { Core } from "./core";
import { coreOf } from "./radio";
import { RESTART_MS } from "./search";
import type { Radio } from "./types";

/** What is left out stays as the module has it. */
export interface BeaconOptions {
  uuid?: string;
  major?: number;
  minor?: number;
  /** The signal at one metre, in dBm. */
  power?: number;
  /** Makes the module refuse connections. Only cutting its power undoes this. */
  deploy?: boolean;
}

function deploy(core: Core): Steps<Core> {
  return [
    perform(deployCommand(core.release)),
    () => {
      requireResync(core);
      return pause(RESTART_MS * 1.5);
    },
  ];
}

/** Makes the module advertise as an iBeacon. */
export function beacon(radio: Radio, options: BeaconOptions): Promise<void> {
  try {
    const core = coreOf(radio);
    const settings: Record<string, unknown> = { role: "peripheral", beacon: true, autoStart: true };
    for (const name of checkKeys(options, "options")) {
      const value = options[name as keyof BeaconOptions];
      checkChoice(name, "option " + name, ["uuid", "major", "minor", "power", "deploy"]);
      if (value === undefined) continue;
      if (name === "deploy") checkChoice(value, name, [false, true]);
      else settings["beacon" + name[0].toUpperCase() + name.substr(1)] = value;
    }
    checkSettings(settings);

    const apply = (): Steps<Core> => applySettings(core, settings, []);
    return core.inTurn(options.deploy ? [() => nameOf(core, "DELO", "deploy"), apply, deploy] : [apply]);
  } catch (error) {
    return Promise.reject(error);
  }
}
