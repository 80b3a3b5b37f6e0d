import { asSettings, checkSettings, getSetting } from "../at/access";
import { forgetKnown, perform } from "../at/channel";
import { nameOf } from "../at/dialect";
import { discardHeld, expectLineEnd } from "../at/framer";
import { enqueue, shut } from "../at/queue";
import { Since } from "../at/releases";
import { type Next, type Steps, tolerate } from "../at/steps";
import { fail, type RadioError, refuse } from "../errors";
import { attempt, ignore } from "../flow";
import { CHECKS_OPTIONS, FIRMWARE, HAS_STATE_PIN, COUNTS_OVERFLOWS } from "../needs";
import { arm } from "../timer";
import { keepConsoleOff } from "../uart/console";
import { countOverflows } from "../uart/overflow";
import { assemble } from "./assemble";
import { sendCommand } from "./command";
import { applySettings, forgetWanted } from "./configure";
import type { Core, CoreHolder, Face } from "./core";
import { subscribe, unsubscribe, unsubscribeAll } from "./events";
import { hangUp } from "./hang-up";
import { loadConfiguration } from "./cached-configuration";
import { openLine } from "./line";
import { checkOptions, withDefaults } from "./options";
import { followRestart, restart } from "./restart";
import { startUp } from "./start-up";
import { Event, dispatch, State } from "./state";
import { unwatch, watchStatePin } from "./state-pin";
import { discard, read, spaceIn, write } from "./stream";
import { greet } from "./transmit";
import type { Options, Radio } from "./types";

export function coreOf(radio: Radio & CoreHolder): Core {
  return (radio && radio.core) || refuse("radio", "what connect gave");
}

export function sleep(core: Core): Next<Core> {
  if (core.status.state === State.Asleep) return;
  // A central ignores the command.
  return [perform("SLEEP", core.known.ROLE === "1"), () => dispatch(core, Event.Slept)];
}

function factoryReset(core: Core): Steps<Core> {
  return [
    perform(nameOf(core, "RENEW", "factoryReset")),
    () => {
      dispatch(core, Event.Missing);
      forgetWanted(core);
      forgetKnown(core);
      return followRestart(core, { baud: core.dialect.factoryBaud, parity: "none", stopBits: 1 });
    },
    () => [startUp, tolerate("CONNECTED")],
  ];
}

/** `outcome` gets the names of the settings that were written. */
function configure<Result>(core: Core, settings: unknown, outcome: (written: string[]) => Result): Promise<Result> {
  try {
    const checked = checkSettings(settings, core);
    const written: string[] = [];
    return core.inTurn([() => applySettings(core, checked, written)], () => outcome(written));
  } catch (error) {
    return Promise.reject(error);
  }
}

function release(core: Core): void {
  if (core.status.state === State.Closed) return;
  unsubscribeAll(core);
  shut(core.queue);
  dispatch(core, Event.Close);
  core.receiver.detach();
  if (COUNTS_OVERFLOWS) E.removeListener("errorFlag", core.onErrorFlags!);
  arm(core.quietTimer);
  if (HAS_STATE_PIN && core.pin) unwatch(core, core.pin);
  discardHeld(core.framer);
  expectLineEnd(core.framer, false);
  discard(core);
  core.radio.emit!("close", core.radio);
}

function concludeReady(core: Core, error?: RadioError): void {
  if (!error || error.code === "CONNECTED") return;
  // The interpreter prints a rejection that nothing handles. That is wanted only if no listener hears of the error.
  if (error.code === "CLOSED" || core.listeners.error) core.radio.ready.catch(ignore);
  throw error;
}

/** Takes over a port and starts to look for the module on it. Throws `BAD_ARGUMENT` for a bad option or setting. */
export function connect(port: Serial, options?: Options): Radio {
  // On 2v21 a `get` gives undefined, without any error.
  if (FIRMWARE && process.version < "2v22")
    fail("UNSUPPORTED", "this needs Espruino 2v22 or later, not " + process.version);
  if (CHECKS_OPTIONS) checkOptions(port, options || {});
  keepConsoleOff(port);
  const core = assemble(port, withDefaults(options || {}));
  const ping = (): Promise<void> => core.inTurn([greet]);
  const on: Radio["on"] = (event, listener) => {
    if (typeof listener !== "function") refuse("listener", "a function");
    subscribe(core, event, listener);
  };
  let pipeEnded = false;

  const radio = /* @needs calls */ {
    write: (data) => write(core, data),
    get space() {
      return spaceIn(core);
    },
    discard: () => discard(core),
    available: () => core.inbox.used,
    read: (count) => read(core, count),
    stats: core.counts,

    get: (name) => getSetting(core, name),
    set: (name, value) => configure(core, asSettings(name, value), ignore),
    configure: (settings) => configure(core, settings, (written) => written),
    command: (text) => attempt(() => sendCommand(core, text)),

    ping,
    wake: ping,
    start: () => core.inTurn([perform("START")]),
    reset: () => core.inTurn(restart({})),
    factoryReset: () => core.inTurn([factoryReset]),
    eraseBonds: () => core.inTurn([() => perform("ERASE", core.release < Since.EraseBonds)]),
    sleep: () => core.inTurn([sleep]),
    disconnect: () => enqueue(core, [hangUp(core)]),

    // A pipe that has run dry calls `end`, then `close`. Its last bytes are still to be sent, so that one is ignored.
    end: () => {
      pipeEnded = true;
    },
    close: () => {
      if (!pipeEnded) release(core);
      pipeEnded = false;
    },

    on,
    addListener: on,
    removeListener: (event, listener) => unsubscribe(core, event, listener),
    removeAllListeners: (event) => unsubscribeAll(core, event),
  } as Face;

  radio.connected = radio.asleep = false;
  radio.core = core;
  core.radio = radio;
  if (COUNTS_OVERFLOWS) core.onErrorFlags = countOverflows(core.receiver, core.pump, core.counts);
  if (HAS_STATE_PIN && core.options.statePin) {
    loadConfiguration(core);
    watchStatePin(core, core.options.statePin);
  }
  openLine(core, {});
  radio.ready = core.inTurn([{ guard: concludeReady }], () => ({ firmware: core.versionText, baud: core.line.baud }));
  return radio;
}
