// A stand-in for BlueZ, whose radio is on the simulated air. Its objects, errors and
// delays follow BlueZ's doc/org.bluez.*.rst, src/adapter.c, src/device.c and src/gatt-client.c.
import { Message, sessionBus, Variant } from "@jellybrick/dbus-next";

const HCI0 = "/org/bluez/hci0";
const uuid = (short) => `0000${short}-0000-1000-8000-00805f9b34fb`;
const SIGNATURES = { RSSI: "n", Value: "ay", Flags: "as", ServiceData: "a{sv}" };
const variantsOf = (properties) =>
  Object.fromEntries(
    Object.entries(properties).map(([key, value]) => [
      key,
      new Variant(SIGNATURES[key] ?? (typeof value === "boolean" ? "b" : "s"), value),
    ]),
  );
const refusal = (name, text) =>
  Object.assign(new Error(text), { type: name.includes(".") ? name : `org.bluez.Error.${name}` });

export class BluezStandIn {
  /** The next so many dials fail as their link comes up. */
  aborts = 0;
  /** From the device's advertisement to the link, and from there to its services. */
  connectMs = 100;
  servicesMs = 600;
  /** The share of writes that BlueZ fails to send. */
  failedWrites = 0;
  /** Every method that was called. */
  calls = [];
  #objects = new Map();
  #devices = new Map();
  #scanners = new Set();
  #agents = new Map();
  #writes = 0;

  static async start(simulation, address, { adapter = true, powered = true } = {}) {
    const bluez = Object.assign(new BluezStandIn(), { simulation, bus: sessionBus({ busAddress: address }) });
    bluez.peer = simulation.addPeer();
    bluez.bus.on("error", () => {});
    bluez.bus.addMethodHandler((message) => (void bluez.#answer(message), true));
    bluez.#add("/org/bluez", "AgentManager1", {});
    if (adapter) bluez.#add(HCI0, "Adapter1", { Address: "00:1A:7D:DA:71:13", Powered: powered });
    await bluez.bus.requestName("org.bluez", 0);
    return bluez;
  }

  /** Runs a virtual clock no faster than the bus carries messages, so that a busy computer causes no time-out. */
  async runClock() {
    const ping = {
      destination: "org.freedesktop.DBus",
      path: "/",
      interface: "org.freedesktop.DBus.Peer",
      member: "Ping",
    };
    while (!this.isClosed) {
      this.simulation.run(5);
      await this.bus.call(new Message(ping));
    }
  }

  close() {
    this.isClosed = true;
    this.bus.disconnect();
  }

  /** Leaves the bus, as BlueZ does when it stops, or comes back to it. */
  setRunning(isRunning) {
    return isRunning ? this.bus.requestName("org.bluez", 0) : this.bus.releaseName("org.bluez");
  }

  setPowered(isOn) {
    this.#scanners.clear();
    if (!isOn) this.peer.vanish();
    this.#set(HCI0, { Powered: isOn });
  }

  #sleep = (ms) => new Promise((resolve) => this.simulation.after(ms, resolve));
  #get = (path) => this.#objects.get(path)?.properties;

  #signal(path, name, member, signature, ...body) {
    if (!this.isClosed) this.bus.send(Message.newSignal(path, `org.freedesktop.DBus.${name}`, member, signature, body));
  }

  #add(path, name, properties) {
    this.#objects.set(path, { name: `org.bluez.${name}`, properties });
    this.#signal("/", "ObjectManager", "InterfacesAdded", "oa{sa{sv}}", path, {
      [`org.bluez.${name}`]: variantsOf(properties),
    });
  }

  #set(path, changed, invalidated = []) {
    const object = this.#objects.get(path);
    if (!object) return;
    Object.assign(object.properties, changed);
    for (const key of invalidated) delete object.properties[key];
    this.#signal(path, "Properties", "PropertiesChanged", "sa{sv}as", object.name, variantsOf(changed), invalidated);
  }

  #remove(below) {
    for (const [path, { name }] of [...this.#objects].reverse()) {
      if (!path.startsWith(below)) continue;
      this.#objects.delete(path);
      this.#signal("/", "ObjectManager", "InterfacesRemoved", "oas", path, [name]);
    }
  }

  async #answer(message) {
    const { path, member, sender, body } = message;
    this.calls.push(member);
    let reply;
    try {
      const known = member === "GetManagedObjects" || this.#objects.get(path)?.name === message.interface;
      if (!known) throw refusal("org.freedesktop.DBus.Error.UnknownObject", `Method "${member}" doesn't exist`);
      reply = Message.newMethodReturn(message, ...((await this[member](path, sender, ...body)) ?? ["", []]));
    } catch (error) {
      if (!error.type) throw error;
      reply = Message.newError(message, error.type, error.message);
    }
    if (!this.isClosed) this.bus.send(reply);
  }

  #requirePower() {
    if (!this.#get(HCI0).Powered) throw refusal("NotReady", "Resource Not Ready");
  }

  /** Whether the module advertises in the next 100 ms. */
  #advertises(module) {
    const advertisement = module.radio.advertisement();
    return advertisement && this.simulation.now % advertisement.intervalMs < 100 && advertisement;
  }

  async #listen() {
    for (this.isListening = true; this.#scanners.size; await this.#sleep(100)) {
      for (const module of this.simulation.modules) {
        const { address, name, rssi, serviceData } = this.#advertises(module) || {};
        if (!address) continue;
        const path = `${HCI0}/dev_${address.match(/../g).join("_")}`;
        const bytes = serviceData?.slice(2);
        const heard = {
          RSSI: rssi,
          ...(bytes && {
            ServiceData: { [uuid("b000")]: new Variant("ay", Buffer.from(bytes, "latin1")) },
          }),
        };
        if (this.#get(path)) this.#set(path, heard);
        else this.#discover(path, module, { Address: address.match(/../g).join(":"), Name: name, ...heard });
      }
    }
    this.isListening = false;
  }

  /** A device that is never dialled is forgotten after 30 s. */
  #discover(path, module, properties) {
    const device = { module };
    this.#devices.set(path, device);
    this.#add(path, "Device1", { ...properties, Connected: false, Paired: false, ServicesResolved: false });
    this.simulation.after(30_000, () => this.#devices.get(path) === device && !device.isKept && this.#remove(path));
  }

  GetManagedObjects() {
    const entries = [...this.#objects].map(([path, { name, properties }]) => [
      path,
      { [name]: variantsOf(properties) },
    ]);
    return ["a{oa{sa{sv}}}", [Object.fromEntries(entries)]];
  }

  RegisterAgent(_path, sender, agent, capability) {
    this.#agents.set(sender, { agent, capability });
  }

  SetDiscoveryFilter() {
    this.#requirePower();
  }

  StartDiscovery(_path, sender) {
    this.#requirePower();
    if (this.#scanners.has(sender)) throw refusal("InProgress", "Operation already in progress");
    this.#scanners.add(sender);
    if (!this.isListening) void this.#listen();
  }

  StopDiscovery(_path, sender) {
    this.#requirePower();
    if (!this.#scanners.delete(sender)) throw refusal("Failed", "No discovery started");
    for (const path of this.#devices.keys()) if (this.#get(path)?.RSSI) this.#set(path, {}, ["RSSI"]);
  }

  RemoveDevice(_path, _sender, device) {
    this.#remove(device);
  }

  async Connect(path) {
    const device = Object.assign(this.#devices.get(path), { isKept: true });
    if (device.dial) throw refusal("InProgress", "In Progress");
    if (this.#get(path).Connected) return;
    const dial = (device.dial = { until: this.simulation.now + 40_000 });
    const isWanted = () => device.dial === dial && this.simulation.now < dial.until;
    while (isWanted() && !this.#advertises(device.module)) await this.#sleep(100);
    await this.#sleep(this.connectMs);
    if (device.dial !== dial) throw refusal("Failed", "br-connection-canceled");
    device.dial = undefined;
    if (this.aborts-- > 0 || !this.peer.connect(device.module)) throw refusal("Failed", "le-connection-abort-by-local");
    this.#linkUp(path, device);
  }

  #linkUp(path, device) {
    const characteristic = `${path}/service0010/char0011`;
    const notify = (packet) =>
      device.isNotifying && this.#set(characteristic, { Value: Buffer.from(packet, "latin1") });
    this.#set(path, { Connected: true });
    const resolving = this.simulation.after(this.servicesMs, () => {
      this.#add(`${path}/service0001/char0002`, "GattCharacteristic1", { UUID: uuid("2a05"), Flags: ["indicate"] });
      this.#add(characteristic, "GattCharacteristic1", {
        UUID: uuid("ffe1"),
        Flags: ["read", "write-without-response", "notify"],
      });
      this.#set(path, { ServicesResolved: true });
    });
    this.peer.on("data", notify);
    this.peer.once("disconnect", () => {
      resolving.cancel();
      this.peer.off("data", notify);
      device.isNotifying = false;
      this.#set(path, { ServicesResolved: false, Connected: false });
      this.#remove(`${path}/`);
    });
  }

  async Disconnect(path) {
    this.#devices.get(path).dial = undefined;
    if (!this.#get(path).Connected) return;
    await this.#sleep(2000);
    if (this.#get(path)?.Connected) this.peer.disconnect();
  }

  /** The simulated module decides on a passkey as a link comes up, so this settles it on the link itself. */
  async Pair(path, sender) {
    if (this.#get(path).Paired) throw refusal("AlreadyExists", "Already Exists");
    const { module } = this.#devices.get(path);
    const { agent, capability } = this.#agents.get(sender) ?? {};
    const ask = {
      destination: sender,
      path: agent,
      interface: "org.bluez.Agent1",
      member: "RequestPasskey",
      signature: "o",
      body: [path],
    };
    if (!this.peer.paired) {
      const reply = /Keyboard/.test(capability) && (await this.bus.call(new Message(ask)).catch(() => {}));
      if (!reply || reply.body[0] !== Number(module.settings.PASS))
        throw refusal("AuthenticationFailed", "Authentication Failed");
      module.radio.end.trusting = true;
      module.radio.bonds.add(this.peer.address);
    }
    this.#set(path, { Paired: true });
  }

  StartNotify(path) {
    if (!this.peer.paired) throw refusal("NotPermitted", "Not paired");
    this.#devices.get(path.replace(/\/service.*/, "")).isNotifying = true;
  }

  WriteValue(_path, _sender, bytes, { type }) {
    if (type?.value === "request") throw refusal("NotPermitted", "Write not permitted");
    const fails = Math.floor(++this.#writes * this.failedWrites) > Math.floor((this.#writes - 1) * this.failedWrites);
    if (bytes.length > 20 || fails) throw refusal("Failed", "Failed to initiate write");
    this.peer.write(bytes);
  }
}
