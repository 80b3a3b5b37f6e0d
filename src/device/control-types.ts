import type { Shape } from "../protocol/calls";
import type { Urgency } from "./urgent";

type Shaped<Type extends Shape["type"]> = Extract<Shape, { type: Type }>;

interface Settable<Value> {
  get(): Value | Promise<Value>;
  /** Gets only a value that has the right type and range. If it gives a promise, the caller waits for that. */
  set(value: Value): unknown;
}

/** A value or an action that describes itself, so that the page and Home Assistant can show it. */
export type Control =
  | (Shaped<"switch"> & Settable<boolean>)
  | (Shaped<"number"> & Settable<number>)
  | (Shaped<"select"> & Settable<string>)
  | (Shaped<"button"> & { press(): unknown })
  | (Shaped<"sensor"> & { get(): number | string | boolean | null | Promise<number | string | boolean | null> });

/** Takes one JSON value, and gives one or a promise of one. The argument comes from the caller, unchecked. */
export type Command = (argument: Untyped) => unknown;

/** What a client can do with a device, and which client may. */
export interface CallOptions {
  controls?: Record<string, Control>;
  commands?: Record<string, Command>;
  /** 32 hex digits. Only a client that has them is served, and every line is signed. */
  key?: string;
  /** Lets anyone in range use the controls and commands, if there is no `key`, `passkey` or `readers`. */
  open?: boolean;
}

/** What `startDevice` gives. */
export interface Device {
  /** Tells a linked client that a control has a new value. If the control has `restore`, that value is kept. */
  changed(name: string, options?: Urgency): void;
  /** While this is true the board does not sleep, as an ESP32 must not if it is to hold an output or see an input. */
  stayAwake(awake: boolean): void;
}
