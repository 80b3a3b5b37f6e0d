import type { Channel } from "../at/channel";
import type { Framer } from "../at/framer";
import type { Steps } from "../at/steps";
import type { Timer } from "../timer";
import type { Pump } from "../uart/pump";
import type { Receiver } from "../uart/receiver";
import type { Ring } from "../uart/ring";
import type { Advertised } from "./advertise";
import type { Listeners } from "./events";
import type { Status } from "./state";
import type { StatePin } from "./state-pin";
import type { Options, Radio } from "./types";

/** The board's side of the UART. Its names are those of the settings that it follows. */
export type Line = { baud: number; parity: string; stopBits: number };

/**
 * The parts of one radio, and what it knows of its module. Its state is in `status`. Each field is written by one
 * file, which offers the others named operations; docs/architecture.md lists them.
 * @internal
 */
export interface Core extends Channel, Listeners {
  readonly status: Readonly<Status>;
  radio: Face;
  readonly port: Serial;
  readonly options: Options;
  /** Silence of this length means that a message has ended. */
  readonly quietMs: number;

  readonly outbox: Ring;
  readonly inbox: Ring;
  readonly framer: Framer;
  readonly quietTimer: Timer;
  readonly pump: Pump;
  receiver: Receiver;
  pin?: StatePin;
  /** The radio's listener for the interpreter's error flags. */
  onErrorFlags?: (flags: string[]) => void;
  /** Sees payload before the program does. An empty string says that no more is coming just now. */
  tap?: (text: string) => void;
  /** Takes a reply out of payload before the tap sees it, and gives the rest. For an empty string, all that it holds. */
  filter?: (text: string) => string;

  inTurn<Result = void>(steps: Steps<Core>, outcome?: (reply: string) => Result): Promise<Result>;

  line: Line;
  /** The line for which the port was last set up. */
  portFormat?: string;
  /** The settings that a module which is found anew must get. */
  wanted: Record<string, unknown>;
  /** A setting has been written that applies only at a restart. */
  restartDue?: boolean;
  /** The module may be one of a pair that links again by itself, with no notice. */
  relinks?: boolean;
  /** The module was found awake when it should have been asleep, or needed a restart to repair its settings. */
  wasReset?: boolean;
  /** The values in the advertisement, once `advertise` has been called. */
  advertised?: Advertised;
  /** Stands for the restrictions on who may link that the module is known to have. */
  restrictions?: number;
  /** What a search has heard and could not use, and at which baud. */
  stray?: string;
  /** The address that followed the last notice of a link. */
  sender?: string;
  /** The address types that the last scan found, where they are not public. */
  addressTypes?: Record<string, number>;
  /** The lines of a clone's last scan, each with a number and an address. */
  scanRecords?: string[];
  /** For each handle that takes writes only without response, the link in which a list has shown that. */
  unconfirmed?: Record<number, number>;
}

/**
 * A radio, as the functions that extend one see it.
 * @internal
 */
export interface CoreHolder {
  core?: Core;
}

/** A radio from the inside: what the program sees, and what `E.pipe` needs besides. */
export type Face = { -readonly [Key in keyof Radio]: Radio[Key] } & CoreHolder & {
    addListener: Radio["on"];
    end(): void;
    /** The interpreter gives every object this. */
    emit?(event: string, value: unknown): void;
  };
