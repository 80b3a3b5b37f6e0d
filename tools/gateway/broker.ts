// Where the MQTT broker is, and one connection to it.
import type { IClientOptions, MqttClient } from "mqtt";
import { unescape } from "node:querystring";
import { UserError } from "../user-error.js";

export const PASSWORD_VARIABLE = "HM10_MQTT_PASSWORD";
/** How long the broker may take for its next answer. */
const ANSWER_MS = 10_000;
/** At most so many messages are in flight, and so at most so many are repeated after a failure. */
export const IN_FLIGHT = 50;
/** The codes with which a broker refuses a login. */
const LOGIN_REFUSALS = [4, 5];
const DEFAULT_PORTS = new Map([
  ["mqtt:", 1883],
  ["mqtts:", 8883],
]);

export interface Broker {
  protocol: "mqtt" | "mqtts";
  host: string;
  port: number;
  username?: string;
}

export interface Message {
  topic: string;
  payload: string;
  retain: boolean;
}

/** No message repeats the URL, since a wrong one may hold a password anywhere. */
export function readBroker(given: unknown): Broker {
  const url = typeof given === "string" && URL.canParse(given) ? new URL(given) : undefined;
  const usualPort = url && DEFAULT_PORTS.get(url.protocol);
  const hasMore = url && (url.pathname.length > 1 || url.search || url.hash);
  if (!usualPort || !url.hostname || hasMore)
    throw new UserError("write the broker as mqtt://HOST or mqtts://HOST, with USER@ and :PORT if it needs them");
  if (url.password) throw new UserError(`give the broker's password in ${PASSWORD_VARIABLE}, not in its URL`);
  if (process.env[PASSWORD_VARIABLE] && !url.username)
    throw new UserError(`${PASSWORD_VARIABLE} needs a user's name in the broker's URL, as in mqtt://USER@HOST`);
  return {
    protocol: url.protocol === "mqtt:" ? "mqtt" : "mqtts",
    host: url.hostname.replace(/^\[(.*)\]$/, "$1"),
    port: url.port ? Number(url.port) : usualPort,
    username: unescape(url.username) || undefined,
  };
}

/** Adds what to do about the errors that a first attempt usually meets. */
function explain(error: Error & { code?: string | number }, { protocol, host, username }: Broker): Error {
  // A host with several addresses gives an error with a code and no message.
  const message = error.message || String(error.code);
  let advice;
  if (LOGIN_REFUSALS.includes(error.code as number))
    advice = username
      ? `check the user's name, and the password in ${PASSWORD_VARIABLE}`
      : `log in with ${protocol}://USER@${host} and the password in ${PASSWORD_VARIABLE}`;
  else if (protocol === "mqtts" && /CERT|SIGNATURE/.test(String(error.code)))
    advice = `it needs a certificate for ${host}; name the file of your own authority in NODE_EXTRA_CA_CERTS`;
  else if (protocol === "mqtts" && /ECONNRE|EPROTO|ERR_SSL/.test(String(error.code)))
    advice = "a broker that has no certificate takes only mqtt://";
  return new Error(advice ? `${message}; ${advice}` : message);
}

/** It does not connect again and queues nothing: the database is the only queue. */
export class Connection {
  /** Why it has ended, once it has. */
  failure?: Error;
  private onFailure?: (error: Error) => void;

  private constructor(
    private readonly client: MqttClient,
    broker: Broker,
  ) {
    client.on("error", (error) => this.end(explain(error, broker)));
    client.on("close", () => this.end(new Error("the connection was closed")));
  }

  /** Begins to connect. The broker publishes `will` when the connection ends, for whatever reason. */
  static async begin(broker: Broker, clientId: string, will: Message): Promise<Connection> {
    const { connect } = (await import("mqtt")).default;
    const password = process.env[PASSWORD_VARIABLE];
    const options: IClientOptions = {
      ...broker,
      // With DEBUG set, the package would print a password that is a string, and log the packet that holds it.
      password: password ? Buffer.from(password) : undefined,
      log: () => {},
      clientId,
      will: { ...will, qos: 1 },
      keepalive: 30,
      reconnectPeriod: 0,
    };
    return new Connection(connect(options), broker);
  }

  ready(): Promise<void> {
    return this.waitFor(() => new Promise((connected) => this.client.once("connect", connected)));
  }

  /** At QoS 1 and in order. A slow broker is waited for as long as it confirms one after another. */
  async publish(messages: Message[], onConfirmed?: (index: number) => void): Promise<void> {
    if (this.failure) throw this.failure;
    for (let start = 0; start < messages.length; start += IN_FLIGHT) {
      const confirmations = messages
        .slice(start, start + IN_FLIGHT)
        .map(({ topic, payload, retain }) => this.client.publishAsync(topic, payload, { qos: 1, retain }));
      // After one has failed, nothing waits for the rest.
      void Promise.allSettled(confirmations);
      for (const [index, confirmation] of confirmations.entries()) {
        await this.waitFor(() => confirmation);
        onConfirmed?.(start + index);
      }
    }
  }

  /** Gives whether the broker allows it. */
  async subscribe(
    filter: string,
    onMessage: (topic: string, payload: string, isRetained: boolean) => void,
  ): Promise<boolean> {
    let isAllowed = false;
    this.client.on("message", (topic, payload, { retain }) => onMessage(topic, payload.toString(), retain));
    await this.waitFor(async () => {
      const [grant] = await this.client.subscribeAsync(filter, { qos: 1 }).catch(() => []);
      isAllowed = grant?.qos <= 1;
    });
    return isAllowed;
  }

  /** Leaves in good order, so that the will is not published. */
  leave(): Promise<void> {
    return this.waitFor(() => this.client.endAsync()).catch(() => {});
  }

  end(reason: Error): void {
    if (this.failure) return;
    this.failure = reason;
    this.onFailure?.(reason);
    this.client.end(true);
  }

  private async waitFor(start: () => Promise<unknown>): Promise<void> {
    if (this.failure) throw this.failure;
    const timer = setTimeout(() => this.end(new Error("it does not answer")), ANSWER_MS);
    try {
      await new Promise((resolve, reject) => start().then(resolve, (this.onFailure = reject)));
    } finally {
      clearTimeout(timer);
    }
  }
}
