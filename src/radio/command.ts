import { askFreely } from "../at/channel";
import { checkText, refuse } from "../errors";
import type { Core } from "./core";

export function sendCommand(core: Core, text: string): Promise<string> {
  // These four take one raw byte, which may be any.
  const endsInByte = typeof text === "string" && text.length === 8 && /^AT.FLAG|^AT.TEMP|^AT.HUMI|^AT.BATT/i.test(text);
  const words = endsInByte ? text.substr(0, 7) : text;
  // eslint-disable-next-line no-control-regex
  checkText(words, "command", "AT and at most 62 more bytes, with no line end", /[\x00-\x1f]|^[^A]|^.[^T]/i, 2, 64);
  if (/^AT.SBLUP/i.test(text)) refuse(text, "avoided: it enters the boot loader");
  // Its reply begins as the notice of a link does.
  if (/^AT.CO[N012]/i.test(text)) refuse(text, "left to central().connect");
  const send = () => {
    if (new RegExp("^AT.BAUD\\W*[" + core.dialect.slowBauds + "]", "i").test(text))
      refuse(text, "avoided: at 1200 baud commands stop working");
    return askFreely(core, text);
  };
  // The module repeats the byte, and the framer takes a 0, 10 or 13 there for the end of the reply.
  return core.inTurn([send], (reply) =>
    endsInByte && reply.length === 7 && reply[6] !== ":" ? reply + text[7] : reply,
  );
}
