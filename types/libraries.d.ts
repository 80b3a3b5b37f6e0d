// What a sensor node can do without, typed loosely. See https://www.espruino.com/Reference for each.

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- accepts whatever the firmware does
type Untyped = any;

/** Members that exist, and take and give anything. */
type Loose<Names extends string> = Record<Names, Untyped>;

// prettier-ignore
declare const
  Graphics: Untyped, Waveform: Untyped, Stepper: Untyped, File: Untyped, StorageFile: Untyped, AES: Untyped,
  Uint24Array: Untyped, ArrayBufferView: Untyped, InternalError: Untyped, url: Untyped, Telnet: Untyped,
  Server: Untyped, Socket: Untyped, dgramSocket: Untyped, httpSrv: Untyped, httpSRq: Untyped, httpSRs: Untyped,
  httpCRq: Untyped, httpCRs: Untyped, Ethernet: Untyped, WLAN: Untyped, Bluetooth: Untyped, BluetoothDevice: Untyped,
  BluetoothRemoteGATTServer: Untyped, BluetoothRemoteGATTService: Untyped, BluetoothRemoteGATTCharacteristic: Untyped,
  Queue: Untyped, Task: Untyped, Timer: Untyped, TFMicroInterpreter: Untyped, __FILE__: string;

// prettier-ignore
declare const
  peek8: Untyped, peek16: Untyped, peek32: Untyped, poke8: Untyped, poke16: Untyped, poke32: Untyped,
  shiftOut: Untyped, setBusyIndicator: Untyped, setSleepIndicator: Untyped,
  save: Untyped, dump: Untyped, edit: Untyped, trace: Untyped;

// prettier-ignore
type MoreOfE = Loose<
  | "FFT" | "HSBtoRGB" | "convolve" | "variance" | "mapInPlace" | "reverseByte" | "lookupNoCase" | "srand"
  | "asUTF8" | "fromUTF8" | "isUTF8" | "decodeUTF8" | "setDST" | "asm" | "compiledC" | "nativeCall"
  | "connectSDCard" | "unmountSD" | "openFile" | "setUSBHID" | "sendUSBHID" | "rebootToDFU"
  | "getClock" | "setClock" | "getRTCPrescaler" | "setRTCPrescaler" | "getPowerUsage" | "getFlags" | "setFlags"
  | "setBootCode" | "setPassword" | "lockConsole" | "stopEventPropagation" | "internal"
  | "defrag" | "getAddressOf" | "memoryMap" | "dumpStr" | "dumpVariables" | "dumpTimers"
  | "dumpFragmentation" | "dumpFreeList" | "dumpLockedVars" | "removeAllListeners" | "emit"
>;

interface Math extends Loose<"clip" | "wrap" | "randInt"> {}
interface Date extends Loose<"getIsDST" | "toLocalISOString"> {}
interface String extends Loose<"removeAccents"> {}
interface Function extends Loose<"replaceWith"> {}

/** A module of the firmware (`Wifi`, `http`, `neopixel`), of the project's `modules` folder, or of Storage. */
declare function require(name: string): Untyped;
