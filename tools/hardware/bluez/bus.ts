// BlueZ as D-Bus shows it: its methods, and a copy of its objects that its signals keep up to date.
import { Message, type MessageBus, MessageType, systemBus, Variant } from "@jellybrick/dbus-next";
import type { Clock } from "../../../client/clock.js";

const BLUEZ = "org.bluez";
const DAEMON = {
  destination: "org.freedesktop.DBus",
  path: "/org/freedesktop/DBus",
  interface: "org.freedesktop.DBus",
};
/** D-Bus's own default, which this library does not keep. */
const CALL_MS = 25_000;

/** The interfaces of BlueZ that are used here, without their prefix. */
export type Interface = "Adapter1" | "AgentManager1" | "Device1" | "GattCharacteristic1" | "GattService1";
export type Properties = Record<string, unknown>;
type Variants = Record<string, Variant>;

export interface Call {
  signature?: string;
  body?: unknown[];
  limitMs?: number;
}

export const dictionary = (entries: Record<string, [signature: string, value: unknown]>): Variants =>
  Object.fromEntries(Object.entries(entries).map(([key, [signature, value]]) => [key, new Variant(signature, value)]));

/** Errors carry D-Bus's name for them in `type`. These two names are not D-Bus's, but are told apart in the same way. */
export const TIMED_OUT = "TimedOut";
export const CLOSED = "Closed";
const errorOf = (type: string, message: string) => Object.assign(new Error(message), { type });

export class BluezBus {
  /** Some properties of an object have changed, or it has appeared with them. */
  onChange?: (path: string, changed: Properties) => void;
  /** BlueZ has stopped, or the bus has failed. */
  onLoss?: (error: Error) => void;
  /** BlueZ asks this program's agent. Gives the answer's signature and body, or nothing to refuse. */
  onAgentCall?: (member: string, body: unknown[]) => [signature: string, body: unknown[]] | undefined;

  private readonly bus: MessageBus = systemBus();
  private readonly objects = new Map<string, Map<string, Properties>>();
  /** Each is called after every change, and with the error that ends them all. */
  private readonly waiters = new Set<(failure?: Error) => void>();
  /** BlueZ's unique name. Any program may send to this one, so all else is ignored. */
  private owner?: string;
  private failure?: Error;

  constructor(private readonly clock: Clock) {
    // The library's types leave this event out.
    (this.bus as NodeJS.EventEmitter).on("error", (error: Error) => this.lose(error));
    this.bus.on("message", (message: Message) => message.type === MessageType.SIGNAL && this.hear(message));
    this.bus.addMethodHandler((message: Message) => this.answer(message));
  }

  /** Subscribes, and then reads the objects, so that no change falls between the two. */
  async load(): Promise<void> {
    const rules = [`sender='${BLUEZ}'`, `sender='${DAEMON.destination}',member='NameOwnerChanged',arg0='${BLUEZ}'`];
    for (const rule of rules)
      await this.send({ ...DAEMON, member: "AddMatch" }, { signature: "s", body: [`type='signal',${rule}`] });
    const manager = { destination: BLUEZ, path: "/", interface: "org.freedesktop.DBus.ObjectManager" };
    const { sender, body } = await this.send({ ...manager, member: "GetManagedObjects" });
    this.owner = sender ?? undefined;
    for (const [path, interfaces] of Object.entries(body[0] as object)) this.add(path, interfaces);
  }

  get(path: string, name: Interface): Properties | undefined {
    return this.objects.get(path)?.get(`${BLUEZ}.${name}`);
  }

  /** Every object below a path that has this interface. */
  list(below: string, name: Interface): [path: string, Properties][] {
    const paths = [...this.objects.keys()].filter((path) => path.startsWith(`${below}/`) && this.get(path, name));
    return paths.sort().map((path) => [path, this.get(path, name)!]);
  }

  async call(path: string, name: Interface, member: string, call?: Call): Promise<void> {
    await this.send({ destination: BLUEZ, path, interface: `${BLUEZ}.${name}`, member }, call);
  }

  /** Gives the first true value of `test`, which is asked after every change, or nothing once `limitMs` has passed. */
  until<Value>(test: () => Value, limitMs: number): Promise<Value | undefined> {
    return new Promise((resolve, reject) => {
      const finish = (value?: Value, failure?: Error) => {
        timer.cancel();
        this.waiters.delete(waiter);
        if (failure) reject(failure);
        else resolve(value);
      };
      const waiter = (failure?: Error) => {
        const value = test();
        if (value || failure) finish(value, failure);
      };
      const timer = this.clock.after(Math.max(limitMs, 0), () => finish());
      this.waiters.add(waiter);
      waiter(this.failure);
    });
  }

  /** Has every wait ask its test again. */
  recheck(): void {
    for (const waiter of [...this.waiters]) waiter(this.failure);
  }

  /** Fails every call and wait. BlueZ then ends this program's scan, its notifications and its agent, but not a link. */
  close(reason: string): void {
    this.failure ??= errorOf(CLOSED, reason);
    this.recheck();
    this.bus.disconnect();
  }

  private lose(error: Error): void {
    if (this.failure) return;
    this.failure = error;
    this.onLoss?.(error);
    this.recheck();
  }

  private async send(target: typeof DAEMON & { member: string }, call: Call = {}): Promise<Message> {
    const { signature, body, limitMs = CALL_MS } = call;
    if (this.failure) throw this.failure;
    let isSettled = false;
    const reply = this.bus.call(new Message({ ...target, signature, body }));
    void Promise.allSettled([reply]).then(() => ((isSettled = true), this.recheck()));
    if (!(await this.until(() => isSettled, limitMs))) throw errorOf(TIMED_OUT, `no answer to ${target.member}`);
    return (await reply)!;
  }

  private add(path: string, interfaces: Record<string, Variants>): void {
    if (!this.objects.has(path)) this.objects.set(path, new Map());
    for (const [name, variants] of Object.entries(interfaces)) {
      this.objects.get(path)!.set(name, {});
      this.change(path, name, variants, []);
    }
  }

  private change(path: string, name: string, variants: Variants, invalidated: string[]): void {
    const properties = this.objects.get(path)?.get(name);
    if (!properties) return;
    const changed = Object.fromEntries(Object.entries(variants).map(([key, { value }]) => [key, value]));
    Object.assign(properties, changed);
    for (const key of invalidated) delete properties[key];
    this.onChange?.(path, changed);
  }

  private remove(path: string, names: string[]): void {
    for (const name of names) this.objects.get(path)?.delete(name);
    if (!this.objects.get(path)?.size) this.objects.delete(path);
    this.onChange?.(path, {});
  }

  private hear({ sender, path, member, body }: Message): void {
    if (sender === DAEMON.destination && member === "NameOwnerChanged" && body[1] === this.owner)
      return this.lose(errorOf("org.freedesktop.DBus.Error.ServiceUnknown", "BlueZ has stopped"));
    if (sender !== this.owner) return;
    if (member === "InterfacesAdded") this.add(...(body as [string, Record<string, Variants>]));
    else if (member === "InterfacesRemoved") this.remove(...(body as [string, string[]]));
    else if (member === "PropertiesChanged") this.change(path!, ...(body as [string, Variants, string[]]));
    this.recheck();
  }

  private answer(message: Message): boolean {
    if (message.interface !== `${BLUEZ}.Agent1`) return false;
    const answer = message.sender === this.owner && this.onAgentCall?.(message.member!, message.body);
    this.bus.send(
      answer ? Message.newMethodReturn(message, ...answer) : Message.newError(message, `${BLUEZ}.Error.Rejected`, "no"),
    );
    return true;
  }
}
