import type { RadioError } from "../../errors";
import { central } from "../../radio/central";
import type { Radio } from "../../radio/types";

const FIRST_PAUSE_SECONDS = 1;
const LONGEST_PAUSE_SECONDS = 30;
/** A link that ends sooner counts as a failed attempt, so that a peer which keeps hanging up is not pestered. */
const STEADY_SECONDS = 10;

/** Links to an address, and again after any loss, with pauses that double. */
export function keepLinked(radio: Radio, address: string): void {
  let pauseSeconds = FIRST_PAUSE_SECONDS;
  let linkedAt = 0;
  let lastReason = "";
  /** An attempt runs or waits for its time. Otherwise there is a link, whose end starts the next. */
  let isDialling = true;

  const dialLater = (): void => {
    isDialling = true;
    setTimeout(dial, pauseSeconds * 1000);
    pauseSeconds = Math.min(pauseSeconds * 2, LONGEST_PAUSE_SECONDS);
  };
  const conclude = (): void => {
    isDialling = false;
    linkedAt = getTime();
    if (!radio.connected) dialLater();
  };
  const handleFailure = (error: RadioError): void => {
    // A link that the bridge has not made may be a phone's, or that of the peer in an earlier configuration.
    if (error.code === "CONNECTED") return void radio.disconnect().then(conclude, conclude);
    if (error.message !== lastReason) print("hm10: " + error.message);
    lastReason = error.message;
    conclude();
  };
  function dial(): void {
    central(radio).connect(address).then(conclude, handleFailure);
  }

  radio.on("disconnect", () => {
    if (isDialling) return;
    if (getTime() - linkedAt >= STEADY_SECONDS) pauseSeconds = FIRST_PAUSE_SECONDS;
    dialLater();
  });
  dial();
}
