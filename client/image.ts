// An image is a program for one kind of board, signed with a key. `hm10 build --updates` writes it as a file of JSON.
import { sha1 } from "@noble/hashes/legacy";
import { sha256 } from "@noble/hashes/sha2";
import type { Hash } from "../src/protocol/calls.js";
import { imageText, SLOT_FORMAT } from "../src/protocol/slots.js";
import { DeviceError } from "./errors.js";
import { type Key, sign } from "./key.js";

export interface Image {
  format: number;
  /** The board's `process.env.BOARD`. */
  firmware: string;
  /** In Base64. */
  program: string;
  signature: string;
}

/** The Original's firmware has no other hash than SHA1. */
const hashOf = (firmware: string): Hash => (firmware === "ESPRUINOBOARD" ? "SHA1" : "SHA256");

function signatureOf(program: string, firmware: string, key: Key): string | Promise<string> {
  const hash = hashOf(firmware);
  const digest = (hash === "SHA1" ? sha1 : sha256)(Uint8Array.from(program, (byte) => byte.charCodeAt(0)));
  return sign(key, hash, imageText(firmware, btoa(String.fromCharCode(...digest))));
}

/** @param program One character a byte. */
export function makeImage(program: string, firmware: string, key: string): Image {
  const signature = signatureOf(program, firmware, key) as string;
  return { format: SLOT_FORMAT, firmware, program: btoa(program), signature };
}

function checkShape(value: unknown): Image {
  const { format, firmware, program, signature } = (value ?? {}) as Image;
  if (format > SLOT_FORMAT)
    throw new DeviceError("UNSUPPORTED", `the image has format ${format}, which needs a newer espruino-hm10`);
  const hasTexts = [firmware, program, signature].every((text) => typeof text === "string" && text);
  if (format !== SLOT_FORMAT || !hasTexts || program.length % 4 || !/^[\d+/a-z]+={0,2}$/i.test(program))
    throw new DeviceError("BAD_ARGUMENT", "this is no image; hm10 build --updates writes one, as APP.update.json");
  return { format, firmware, program, signature };
}

/** Takes the text of an image's file. */
export function readImage(text: string): Image {
  let parsed: unknown;
  try {
    parsed = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    // What is not JSON is refused like any other file that is no image.
  }
  return checkShape(parsed);
}

/** Gives an image's program, if that is whole and was signed with this key. */
export async function openImage(image: Image, key: Key): Promise<string> {
  const program = atob(checkShape(image).program);
  if (image.signature === (await signatureOf(program, image.firmware, key))) return program;
  throw new DeviceError("WRONG_KEY", "the image was built with another key, or has been changed since");
}
