/**
 * The client's own codes. An error from the device has `BAD_ARGUMENT`, `TIMEOUT`, `FULL` or `FLASH`, the `code` of what
 * a handler threw, or else `FAILED`.
 */
export type ClientErrorCode =
  /** The client or the device has refused a name, a value or an option. Nothing has run. */
  | "BAD_ARGUMENT"
  /** The device's answer is not valid JSON. */
  | "BAD_REPLY"
  /** The link had ended before the request was sent. Nothing has run. */
  | "NOT_CONNECTED"
  /** The link ended after the request was sent and before its answer came. It may or may not have run. */
  | "UNKNOWN_OUTCOME"
  /** The device has not answered the greeting, or a handler has taken too long. */
  | "TIMEOUT"
  | "UNSUPPORTED"
  /** The client's key is not the device's, or only one of the two has a key. */
  | "WRONG_KEY";

export class DeviceError extends Error {
  constructor(
    readonly code: ClientErrorCode | (string & {}),
    message: string,
  ) {
    super(message);
    this.name = "DeviceError";
  }
}

/** The one case of `WRONG_KEY` in which it would not help to ask for another key. */
export class KeylessError extends DeviceError {
  constructor() {
    super("WRONG_KEY", "the device has no key, so its answers cannot be trusted");
  }
}
