import type { PinLevels, ReadValue, SettingName, SettingValue, Settings, WritableName } from "../at/setting-types";
import type { RadioError } from "../errors";
import type { Stats } from "../stats";

export interface Options {
  /** The board's pin that goes to the module's RX. */
  tx?: Pin;
  /** The board's pin that goes to the module's TX. */
  rx?: Pin;
  /** The baud to try first. */
  baud?: SettingValue<"baud">;
  /** The board's pin that goes to the module's PIO1. It gives the link state, so that any payload is safe. */
  statePin?: Pin;
  /** The board's pin that goes to the module's RESETB. It revives a module that has locked up. */
  resetPin?: Pin;
  /** Settings to make sure of at start-up. */
  settings?: Settings;
  /** Bytes that can wait to be sent. 512 by default. */
  txBuffer?: number;
  /** Bytes that are kept while there is no `data` listener. 256 by default. */
  rxBuffer?: number;
  /** Bytes a second to the air. 1,000 by default; the module drops what it cannot send. */
  rate?: number;
  /** How long the board's firmware may hold received bytes, in milliseconds. The default follows the board. */
  pollMs?: number;
  /** The text `OK+LOST` ends a link only if this many milliseconds of silence follow it. Otherwise it is payload. */
  lossSilenceMs?: number;
  /** The port's device file, on Espruino's Linux build. */
  path?: string;
  /** Only find the module at start-up: write no setting, pull no reset pin and store nothing. */
  passive?: boolean;
}

export interface ModuleInfo {
  /** Such as `HMSoft V540`. Empty if a link has so far kept the driver from asking. */
  firmware: string;
  baud: number;
}

export interface RadioEvents {
  connect(): void;
  disconnect(): void;
  /** Payload, one character a byte, cut anywhere. */
  data(text: string): void;
  /** The send buffer has emptied. */
  drain(): void;
  sleep(): void;
  wake(): void;
  /** A report of PIO4 to PIO11, in collect mode. */
  pio(levels: PinLevels): void;
  /** Start-up has failed. The next call that needs the module tries again. */
  error(error: RadioError): void;
}

/** The settings of a module. */
export interface SettingAccess {
  get<Name extends SettingName>(name: Name): Promise<ReadValue<Name>>;
  /** Writes a setting unless it is already right. */
  set<Name extends WritableName>(name: Name, value: SettingValue<Name>): Promise<void>;
}

export interface Radio extends SettingAccess {
  /** Settles when start-up has ended. Calls made earlier wait their turn. */
  readonly ready: Promise<ModuleInfo>;
  readonly connected: boolean;
  /** With the setting `notifyPeer` on, the peer's address, from `connect` until the link ends. */
  readonly peer?: string;
  readonly asleep: boolean;
  readonly stats: Readonly<Stats>;
  /** The bytes that `write` can take now. */
  readonly space: number;

  /** Checks all, writes only those that differ, restarts once if need be, and gives the names that changed. */
  configure(settings: Settings): Promise<WritableName[]>;
  /** Sends any other AT command, and gives the reply as it came. */
  command(text: string): Promise<string>;

  /**
   * Queues payload, which waits if there is no link. `false` means "taken; wait for `drain`".
   * What does not fit throws `FULL`, and none of it is taken.
   */
  write(data: string | ArrayLike<number>): boolean;
  /** Throws out the bytes that wait to be sent, and gives their number. */
  discard(): number;
  /** The number of bytes that arrived while there was no `data` listener. */
  available(): number;
  /** Takes up to `count` of those bytes, or all of them. */
  read(count?: number): string;

  /** Resolves if the module answers. */
  ping(): Promise<void>;
  /** Starts a module whose `autoStart` is off. */
  start(): Promise<void>;
  /** Sends the bytes that wait, then ends the link, if there is one. */
  disconnect(): Promise<void>;
  reset(): Promise<void>;
  /** Restores the factory's settings, then those that the driver relies on. */
  factoryReset(): Promise<void>;
  /** Forgets every bonded peer. */
  eraseBonds(): Promise<void>;
  /** Puts the module to sleep until a command or a connection. */
  sleep(): Promise<void>;
  wake(): Promise<void>;
  /** Releases the port, pins, timers and listeners, and fails every call that has not ended. */
  close(): void;

  on<Event extends keyof RadioEvents>(event: Event, listener: RadioEvents[Event]): void;
  removeListener<Event extends keyof RadioEvents>(event: Event, listener: RadioEvents[Event]): void;
  removeAllListeners(event?: keyof RadioEvents): void;
}
