// These steps apply to this package's own source, and never to a user's.
import type ts from "typescript";
import { loosenEquality } from "./equality.js";
import { inlineConstants } from "./inline.js";
import { inlineOperations } from "./operations.js";
import { shortenInternalMembers } from "./shorten.js";

export { evaluatePacked } from "./packed.js";

export function libraryTransformers(program: ts.Program, shorten = true): ts.CustomTransformers {
  return {
    before: [
      ...(shorten ? [shortenInternalMembers(program)] : []),
      inlineConstants(program),
      loosenEquality(program),
      inlineOperations(program, shorten),
    ],
  };
}
