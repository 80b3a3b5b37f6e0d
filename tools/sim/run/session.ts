import { createInterface } from "node:readline";
import { counted } from "../../../client/text.js";
import type { Built } from "../../build/index.js";
import { toBytes } from "../../build/config/source.js";
import { UserError } from "../../user-error.js";
import type { Board, Chip } from "../index.js";
import { type Bench, type FirmwareOptions, setUpBench } from "./bench.js";
import { Caller, takesCalls } from "./caller.js";
import { UsageReport } from "./report.js";
import { quote, Transcript } from "./transcript.js";

/** The phone waits for the UART to fall quiet, which shows that start-up is over, but not for ever. */
const QUIET_MS = 2000;
const LONGEST_START_MS = 30_000;
const STEP_MS = 1000;

const HELP =
  "Type a line to send it from the phone. Also: /connect, /disconnect, /host TEXT, /restart, /quit; // sends a slash.";
const DEVICE_HELP =
  "Type NAME or NAME JSON to call the device, or nothing to list what it has. Also: /disconnect, /send TEXT, /restart, /quit.";

export interface Script {
  /** Lines from the phone, and from the host. */
  send?: string[];
  hostSend?: string[];
  /** Calls from the phone, each `NAME [JSON]`. */
  call?: string[];
  /** How long to run on after the last line. */
  seconds?: number;
}

/** A built app on a bench, and the things that a person can do to it. */
class Session {
  readonly bench: Bench<Board | Chip>;
  readonly transcript: Transcript;
  /** It is there if the app takes calls. */
  readonly caller?: Caller;
  private readonly report?: UsageReport;

  constructor(
    built: Built,
    options: Partial<FirmwareOptions>,
    private readonly print: (line: string) => void,
  ) {
    this.bench = setUpBench(built.setup, options);
    this.transcript = new Transcript(this.bench, built.map, print);
    const { simulation, board } = this.bench;
    if ("usage" in board) this.report = new UsageReport(simulation, board);
    if (takesCalls(built)) this.caller = new Caller(this.bench, this.transcript, built.setup.key);
    board.install(built);
  }

  /** Calls `then` once the app has started. */
  whenStarted(then: () => void): void {
    const { simulation, board } = this.bench;
    const quietMs = simulation.now - (board.traffic.at(-1)?.time ?? 0);
    if (quietMs >= QUIET_MS || simulation.now > LONGEST_START_MS) then();
    else simulation.after(Math.ceil(QUIET_MS - quietMs), () => this.whenStarted(then));
  }

  connect(): void {
    const { phone, module } = this.bench;
    if (!phone.connect(module)) this.transcript.note("phone", `cannot connect: ${phone.refusal}`);
  }

  send(who: "phone" | "host", line: string): void {
    const { phone, host } = this.bench;
    const sender = who === "host" ? host : phone.connected ? phone : undefined;
    const bytes = toBytes(`${line}\n`);
    if (!sender) return this.transcript.note(who, who === "host" ? "this app has no host port" : "is not connected");
    this.transcript.note(`${who} sends`, quote(bytes));
    sender.write(bytes);
  }

  async obey(line: string): Promise<void> {
    if (this.caller && !line.startsWith("/")) await this.caller.call(line);
    else if (!line.startsWith("/") || line.startsWith("//")) this.send("phone", line.replace(/^\//, ""));
    else if (line.startsWith("/send ")) this.send("phone", line.slice("/send ".length));
    else if (line.startsWith("/host ")) this.send("host", line.slice("/host ".length));
    else if (line === "/connect") this.connect();
    else if (line === "/disconnect") this.bench.phone.disconnect();
    else if (line === "/restart") this.bench.board.restart();
    else this.transcript.note("help", this.caller ? DEVICE_HELP : HELP);
  }

  end(): void {
    const { lines = [], faults = [] } = this.report?.finish() ?? {};
    // Closing a chip also hands over an error that its console was still printing.
    this.bench.simulation.close();
    const { board } = this.bench;
    if ("faults" in board) faults.push(...board.faults);
    const unseen = "savedError" in board && !board.errors.length && board.savedError;
    if (unseen) this.transcript.error("board threw", unseen);
    this.transcript.flush();
    for (const line of lines) this.print(line);
    const count = unseen ? 1 : board.errors.length;
    if (count) faults.push(`the app threw ${count === 1 ? "an error" : `${count} errors`} that nothing caught`);
    if (faults.length) throw new UserError(faults.join("\n"));
  }
}

/** Runs on the virtual clock: a phone connects, the lines are sent, and the phone leaves. */
export async function runScripted(
  built: Built,
  options: Partial<FirmwareOptions>,
  { send = [], hostSend = [], call, seconds = 5 }: Script,
): Promise<void> {
  if (call && !takesCalls(built)) throw new UserError("--call needs an app with controls, commands or a key");
  const session = new Session(built, options, console.log);
  const { caller } = session;
  const { simulation, phone } = session.bench;
  let started = false;
  session.whenStarted(() => (started = true));
  simulation.until(() => started);
  session.connect();
  for (const [who, lines] of [
    ["phone", send],
    ["host", hostSend],
  ] as const) {
    for (const line of lines) {
      simulation.run(STEP_MS);
      session.send(who, line);
    }
  }
  // A device that is given nothing to do lists what it has.
  for (const line of call ?? (send.length ? [] : [""])) await caller?.call(line);
  simulation.run(seconds * 1000);
  phone.disconnect();
  simulation.run(STEP_MS);
  session.end();
  if (call && caller?.failures) throw new UserError(`${caller.failures} of ${counted(call.length, "call")} failed`);
}

/** Runs on the computer's clock until the person leaves. */
export async function runInteractive(built: Built, options: Partial<FirmwareOptions>): Promise<void> {
  console.log(takesCalls(built) ? DEVICE_HELP : HELP);
  const input = createInterface({ input: process.stdin, output: process.stdout, prompt: "phone> " });
  let open = true;
  input.on("close", () => (open = false));
  const session = new Session(built, { ...options, realTime: true }, (line) => {
    // Above the line that is being typed.
    process.stdout.write(`\r\x1b[K${line}\n`);
    if (open) input.prompt(true);
  });
  session.whenStarted(
    () => session.bench.phone.connected || (session.caller ? session.caller.call("") : session.connect()),
  );
  input.prompt();
  for await (const line of input) {
    if (line === "/quit") break;
    await session.obey(line);
    input.prompt();
  }
  input.close();
  process.stdout.write("\r\x1b[K");
  session.end();
}
