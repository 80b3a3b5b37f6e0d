// A node erases what the page has acknowledged, and a browser that is short of room may erase what a page has stored.
import { byId } from "./elements.js";

let isPersistent = true;
let hasLog = false;

function show(): void {
  byId("unsafe").hidden = isPersistent || !hasLog;
}

async function learn(answer: Promise<boolean> | undefined): Promise<void> {
  isPersistent = (await answer?.catch(() => false)) ?? false;
  show();
}

export const checkPersistence = (): Promise<void> => learn(navigator.storage?.persisted?.());

export const askToPersist = (): Promise<void> => learn(navigator.storage?.persist?.());

/** Says whether the device that is shown has readings that could be lost. */
export function warnOfEviction(isNeeded: boolean): void {
  hasLog = isNeeded;
  show();
}
