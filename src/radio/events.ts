import { report } from "../flow";

export type Listener = (value: never) => void;

/**
 * Espruino's own `emit` queues each event, which is slow for payload, and would let payload that skips the queue
 * overtake `connect`. These listeners are called at once, in the order of what happened.
 * @internal
 */
export interface Listeners {
  /** Each change makes a new list, so a listener may add and remove listeners. No list is empty. */
  listeners: Record<string, Listener[] | undefined>;
}

export function subscribe(owner: Listeners, event: string, listener: Listener): void {
  owner.listeners[event] = (owner.listeners[event] || []).concat(listener);
}

export function unsubscribe(owner: Listeners, event: string, listener: Listener): void {
  const others = (owner.listeners[event] || []).filter((other) => other !== listener);
  owner.listeners[event] = others.length ? others : undefined;
}

export function unsubscribeAll(owner: Listeners, event?: string): void {
  if (event) owner.listeners[event] = undefined;
  else owner.listeners = {};
}

export function announce(owner: Listeners, event: string, value?: unknown): void {
  for (const listener of owner.listeners[event] || []) {
    try {
      listener(value as never);
    } catch (error) {
      report(error);
    }
  }
}
