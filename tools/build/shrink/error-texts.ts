// Replaces the words of the library's error messages by numbers: "no reply to AT" becomes "#7 AT". The error's code and
// the message's variable parts stay, and the source map lists the words.
import type { NodePath, types as t } from "@babel/core";
import type MagicString from "magic-string";
import { bindingOf, usesOf } from "./flow.js";

/** A phrase, and the spaces and punctuation round it. A single word is mostly the name of an option, so it stays. */
const PHRASE = /^([ :;,]*)(\S.* .*\S)( *)$/s;

/** Gives the phrases in the order of their numbers, which count from 1. */
export function numberErrorTexts(
  text: MagicString,
  program: NodePath<t.Program>,
  isLibrary: (node: t.Node) => boolean,
): string[] {
  const phrases: string[] = [];
  program.traverse({
    StringLiteral(literal) {
      const { node } = literal;
      const [, before, phrase, after] = PHRASE.exec(node.value) ?? [];
      if (!phrase || !isLibrary(node) || !onlyBecomesMessage(literal, new Set())) return;
      if (!phrases.includes(phrase)) phrases.push(phrase);
      // What is added to the text could begin with a digit.
      const end = literal.key === "left" || literal.parentPath.key === "left" ? " " : after;
      text.update(node.start!, node.end!, `"${before}#${phrases.indexOf(phrase) + 1}${end}"`);
    },
  });
  return phrases;
}

/** Whether a text goes nowhere but into the message of a new error, alone or joined with others. */
function onlyBecomesMessage(value: NodePath, seen: Set<t.Node>): boolean {
  if (seen.has(value.node)) return true;
  seen.add(value.node);
  const { members, calls, comparisons, escapes } = usesOf(value);
  const isMessage = ({ parentPath }: NodePath) => {
    if (parentPath!.isBinaryExpression({ operator: "+" })) return onlyBecomesMessage(parentPath, seen);
    const maker = parentPath!.isNewExpression() && parentPath.get("callee");
    return maker && maker.isIdentifier() && maker.node.name.endsWith("Error") && !bindingOf(maker);
  };
  return members.length + calls.length + comparisons.length === 0 && escapes.every(isMessage);
}
