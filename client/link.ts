/** One open connection to one device. Each character of a string is a byte. Like the radio, it may lose bytes. */
export interface Link {
  /** The name that the device advertises, if that is known. */
  name?: string;
  send(bytes: string): void;
  close(): void | Promise<void>;
  onData?: (bytes: string) => void;
  /** Called once when the link has ended, whichever side ended it. */
  onClose?: (reason: string) => void;
}
