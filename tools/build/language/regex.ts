import { type AST, parseRegExpLiteral, visitRegExpAST } from "@eslint-community/regexpp";
import { formsCompete, isOptional, partsOf, unsafePluses } from "./regex-repeats.js";

const ESCAPES = /^\\([^a-z\d]|[fnrtv]|x[\da-f]{2})$/i;

export const misreading = (part: string, literal: string, wayRound: string): string =>
  `Espruino misreads ${part} in the regular expression ${literal}; ${wayRound}`;

/** What the build cannot repair in a regular expression whatever its shape, with a way round. */
export function spellingProblem(literal: string): string | undefined {
  const problems: string[] = [];
  const refuse = (part: string, wayRound: string) => problems.push(misreading(part, literal, wayRound));

  let parsed: AST.RegExpLiteral;
  try {
    parsed = parseRegExpLiteral(literal);
  } catch (error) {
    return (error as Error).message;
  }
  visitRegExpAST(parsed, {
    onFlagsEnter({ raw }) {
      if (/[^gi]/.test(raw)) refuse(`the flags "${raw}"`, "it has only g and i");
    },
    onModifiersEnter: ({ raw }) => refuse(`"(?${raw}:"`, "give the flag to the whole expression"),
    onCapturingGroupEnter({ name }) {
      if (name) refuse("a named group", "use its number");
    },
    onBackreferenceEnter: ({ raw }) => refuse(`"${raw}"`, "compare the groups after matching"),
    onAssertionEnter({ kind, raw }) {
      if (kind !== "start" && kind !== "end") refuse(`"${raw}"`, "match the neighbouring text as well");
    },
    onCharacterClassRangeEnter({ min, max, raw }) {
      if (min.value < 0x80 && max.value >= 0x80) refuse(`the range ${raw}`, "split it between \\x7f and \\x80");
      else if (min.raw === "." || min.value === max.value) refuse(`the range ${raw}`, "list its characters");
    },
    onCharacterEnter({ raw, value, parent }) {
      if (raw === "/" || raw === "|" || raw === "[") refuse(`"${raw}" in a class`, `write "\\${raw}"`);
      else if (value > 0x7f && !raw.startsWith("\\x"))
        refuse("text that is not ASCII", "write its UTF-8 bytes as \\xNN");
      else if (raw.length > 1 && !ESCAPES.test(raw)) refuse(`"${raw}"`, "write the character as \\xNN");
      else if (raw === "]" && parent.type !== "CharacterClass") refuse('"]"', 'write "\\]"');
    },
  });
  return problems[0];
}

/**
 * Why Espruino itself would misread a regular expression; nothing if it reads it correctly.
 * With `beforeRepair`, a `+` that the build will spell out is let through.
 */
export function regexProblem(literal: string, beforeRepair = false): string | undefined {
  const misspelt = spellingProblem(literal);
  if (misspelt) return misspelt;
  const parsed = parseRegExpLiteral(literal);
  const part =
    misreadShape(parsed) ?? (beforeRepair ? undefined : unsafePluses(parsed).map(({ raw }) => `"${raw}"`)[0]);
  return part && misreading(part, literal, "write it another way");
}

function misreadShape(parsed: AST.RegExpLiteral): string | undefined {
  const found: string[] = [];
  visitRegExpAST(parsed, {
    onQuantifierEnter({ raw, element }) {
      const count = raw.slice(element.raw.length);
      if (count !== "*" && count !== "+") found.push(`"${count}"`);
      else if (element.type === "CapturingGroup") found.push("a repeated group");
    },
    onGroupEnter: () => found.push('"(?:"'),
    onCapturingGroupEnter({ alternatives, parent }) {
      if (alternatives.length > 1) found.push('"|" inside a group');
      if (parent.parent !== parsed.pattern) found.push("a group inside a group");
      if (parsed.pattern.alternatives.length > 1) found.push('groups together with "|"');
    },
  });
  if (found.length > 0) return found[0];

  const forms = parsed.pattern.alternatives.map(partsOf);
  const isAnchored = (parts: AST.Element[]) => parts[0]?.raw === "^";
  for (const [index, parts] of forms.entries()) {
    if (parts.slice(1).some(({ raw }) => raw === "^")) return '"^" after the start';
    if (isAnchored(parts) && !forms.slice(index).every(isAnchored)) return '"^" before "|"';
    if (!isAnchored(parts) && parts.every(isOptional) && parts.some(({ raw }) => raw === "$"))
      return "an empty match at the end of the text";
  }
  return formsCompete(parsed) ? 'a repeat before "|"' : undefined;
}
