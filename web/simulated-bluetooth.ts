// Stands in for Web Bluetooth when `hm10 sim --web` serves the page, so that the page itself runs unchanged.
// The link is a stream of server-sent events, one packet in each; writes are posted.

/** What a real system does now and then. Give them in the address, as `?connectMs=5000`, or assign to them in the console. */
const faults = {
  /** How long a connection takes. */
  connectMs: 0,
  /** Every so many writes, one is refused as busy. */
  busyEvery: 0,
  /** Every write is refused. */
  refusesWrites: 0,
  /** The system has not been given the passkey. */
  unpaired: 0,
};
for (const [name, value] of new URLSearchParams(location.search))
  if (Object.hasOwn(faults, name)) faults[name as keyof typeof faults] = Number(value || 1);

/** A module, as the server describes it. */
interface Advertised {
  id: string;
  name: string;
  service: number;
  characteristic: number;
}

function refuse(name: string, message: string): never {
  throw new DOMException(message, name);
}

class Characteristic extends EventTarget {
  readonly properties = { notify: true, writeWithoutResponse: true };
  value?: DataView;
  /** The packets that have come before anyone listened are lost, as they are on the air. */
  private isNotifying = false;
  private isWriting = false;
  private writes = 0;

  constructor(private readonly isPaired: boolean) {
    super();
  }

  async startNotifications(): Promise<void> {
    if (!this.isPaired) refuse("SecurityError", "GATT operation not authorized.");
    this.isNotifying = true;
  }

  async writeValueWithoutResponse(body: Uint8Array<ArrayBuffer>): Promise<void> {
    if (faults.refusesWrites) refuse("NotSupportedError", "GATT operation failed for unknown reason.");
    if (this.isWriting || ++this.writes % faults.busyEvery === 0)
      refuse("NetworkError", "GATT operation already in progress.");
    this.isWriting = true;
    const response = await fetch("link", { method: "POST", body }).finally(() => (this.isWriting = false));
    if (!response.ok) refuse("NetworkError", "GATT Server is disconnected.");
  }

  notify(packet: string): void {
    if (!this.isNotifying) return;
    this.value = new DataView(Uint8Array.from(packet, (character) => character.charCodeAt(0)).buffer);
    this.dispatchEvent(new Event("characteristicvaluechanged"));
  }
}

class Device extends EventTarget {
  readonly id: string;
  readonly name: string;
  private characteristic?: Characteristic;
  /** Ends the link, or the attempt at one. */
  private end?: () => void;

  /** @param allowed The services that the page has asked for. It may use no other. */
  constructor(
    private readonly module: Advertised,
    private readonly allowed: unknown[],
  ) {
    super();
    this.id = module.id;
    this.name = module.name;
  }

  readonly gatt = {
    connect: () => new Promise((resolve, reject) => this.connect(() => resolve(this.gatt), reject)),
    disconnect: () => this.end?.(),
    getPrimaryService: async (uuid: number) => {
      if (!this.allowed.includes(uuid)) refuse("SecurityError", "Origin is not allowed to access the service.");
      if (uuid !== this.module.service) refuse("NotFoundError", "No Services matching UUID found in Device.");
      const linked = () => this.characteristic ?? refuse("NetworkError", "GATT Server is disconnected.");
      return {
        getCharacteristics: async () => [linked()],
        getCharacteristic: async (wanted: number) =>
          wanted === this.module.characteristic
            ? linked()
            : refuse("NotFoundError", "No Characteristics matching UUID."),
      };
    },
  };

  private connect(resolve: () => void, reject: (error: Error) => void): void {
    let stream: EventSource | undefined;
    const end = (reason = "the connection was cancelled") => {
      const wasLinked = !!this.characteristic;
      this.end = this.characteristic = undefined;
      clearTimeout(timer);
      stream?.close();
      reject(new DOMException(reason, "NetworkError"));
      if (wasLinked) this.dispatchEvent(new Event("gattserverdisconnected"));
    };
    const timer = setTimeout(() => {
      stream = new EventSource(`link?id=${this.id}${faults.unpaired ? "&unpaired" : ""}`);
      stream.addEventListener("linked", ({ data }) => {
        this.characteristic = new Characteristic(JSON.parse(data).paired);
        resolve();
      });
      stream.addEventListener("refused", ({ data }) => end(JSON.parse(data)));
      stream.onmessage = ({ data }) => this.characteristic?.notify(JSON.parse(data));
      stream.onerror = () => end("the simulator has stopped");
    }, faults.connectMs);
    this.end = end;
  }
}

/** The browser's chooser. */
function choose(modules: Advertised[]): Promise<Advertised> {
  const dialog = document.body.appendChild(document.createElement("dialog"));
  const form = dialog.appendChild(
    Object.assign(document.createElement("form"), { method: "dialog", className: "stack" }),
  );
  form.append(
    modules.length ? "Simulated devices in range" : "No simulated device has a service that the page asks for.",
  );
  for (const { id, name } of [...modules, { id: "", name: "Close" }])
    form.append(Object.assign(document.createElement("button"), { value: id, textContent: name }));
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = resolve)).then(() => {
    dialog.remove();
    const chosen = modules.find(({ id }) => id === dialog.returnValue);
    return chosen ?? refuse("NotFoundError", "User cancelled the requestDevice() chooser.");
  });
}

async function requestDevice({
  filters = [],
  optionalServices = [],
}: RequestDeviceOptions & { filters?: BluetoothLEScanFilter[] }) {
  if (!navigator.userActivation.isActive) refuse("SecurityError", "Must be handling a user gesture.");
  const response = await fetch("modules").catch(() => refuse("NotFoundError", "the simulator has stopped"));
  const matches = ((await response.json()) as Advertised[]).filter(({ service }) =>
    filters.some((filter) => filter.services?.every((wanted) => wanted === service)),
  );
  const allowed = [...filters.flatMap((filter) => filter.services ?? []), ...optionalServices];
  return new Device(matches.length === 1 ? matches[0] : await choose(matches), allowed);
}

Object.defineProperty(navigator, "bluetooth", { value: { requestDevice, faults } });

export {};
