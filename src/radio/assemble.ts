import type { Channel } from "../at/channel";
import { adoptVersion } from "../at/dialect";
import type { Framer } from "../at/framer";
import { createQueue, enqueue } from "../at/queue";
import type { Steps } from "../at/steps";
import { HAS_LOSS_SILENCE, KEEPS_PAYLOAD, NAMES_LINE_SETTING, READS_STATS, WRITES_SETTINGS } from "../needs";
import type { Stats } from "../stats";
import type { Timer } from "../timer";
import { createPump } from "../uart/pump";
import { createReceiver } from "../uart/receiver";
import { createRing } from "../uart/ring";
import type { Core } from "./core";
import { hear } from "./receive";
import { admit } from "./start-up";
import { State } from "./state";
import { drained } from "./stream";
import { GAP_MS, greet, sendToModule } from "./transmit";
import type { Options } from "./types";

/** A burst that begins like this could end the link or run as a command. A lone A could be joined by a T. */
const COMMAND_START = /^AT|^A$/i;

/** Makes the parts of one radio and joins them. Every buffer is made here. */
export function assemble(port: Serial, options: Options): Core {
  const wanted: Options["settings"] & object = WRITES_SETTINGS ? Object.assign({}, options.settings) : {};
  const quietMs = options.pollMs! + GAP_MS;
  const framer: Framer = HAS_LOSS_SILENCE ? { held: "", lossNeedsSilence: !!options.lossSilenceMs } : { held: "" };
  // A hang-up relies on `sent`, so that is counted even if the program never looks.
  const counts = READS_STATS ? { sent: 0, received: 0, dropped: 0, retries: 0, timeouts: 0 } : ({ sent: 0 } as Stats);
  const outbox = createRing(options.txBuffer || 512);
  // The interpreter searches an object from its start, so what every chunk needs comes first.
  const core = {
    framer,
    status: { state: State.Searching, prepared: false, linksEnded: 0 },
    counts,
    listeners: {},
    // Bytes may be waiting for their batch. If none are, the empty string says that the line is quiet.
    quietTimer: { fire: () => void hear(core, port.read()) } as Timer,
    queue: createQueue(port, framer, quietMs),
    outbox,
    pump: createPump(port, outbox, counts, COMMAND_START, quietMs + GAP_MS, () => drained(core)),
    known: {},
    inbox: KEEPS_PAYLOAD ? createRing(options.rxBuffer || 256) : undefined,
    port,
    options,
    quietMs,
    line: {
      baud: options.baud || (NAMES_LINE_SETTING && wanted.baud) || 9600,
      parity: (NAMES_LINE_SETTING && wanted.parity) || "none",
      stopBits: (NAMES_LINE_SETTING && wanted.stopBits) || 1,
    },
    wanted,
    inTurn: (steps, outcome) => enqueue(core, ([admit] as Steps<Core>).concat(steps), outcome),
    // The queue gives these two this core as their channel.
    greet: greet as Channel["greet"],
    send: sendToModule as Channel["send"],
  } as Core;
  // A board that polls its UART makes batches itself. A bound function takes no frame of the stack.
  core.receiver = createReceiver(port, hear.bind(undefined, core), options.pollMs! > 0);
  adoptVersion(core, "", false);
  return core;
}
