// The minifier hands out names in the order of the declarations. Handing them out by frequency gives a shorter script.
import type { NodePath, types as t } from "@babel/core";
import type MagicString from "magic-string";
import { type Simplified, simplifyImmediateCalls } from "./immediate-calls.js";

type Scope = NodePath["scope"];

interface Variable {
  home: Scope;
  mentions: NodePath<t.Identifier>[];
  /** The functions that mention it, and those between them and its home. It must not be hidden in any of them. */
  reach: Set<Scope>;
}

const LETTERS = [..."abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_$"];

/** Keywords, what every object has on Espruino, and `E`. A name with a digit could be a pin's, so none has one. */
const RESERVED = ["do", "if", "in", "of", "on", "E"];

/** The names of one and two letters, shortest first. They serve for variables and for members. */
export const SHORT_NAMES = ["", ...LETTERS]
  .flatMap((first) => LETTERS.map((last) => first + last))
  .filter((name) => !RESERVED.includes(name));

/**
 * Gives the shortest names to the most used variables. It also simplifies immediate calls, which merges some variables.
 *
 * @param taken Names that other code gives to globals. The variables of a script's top level are globals too.
 */
export function rename(text: MagicString, program: NodePath<t.Program>, taken: string[] = []): void {
  // The longer names serve a script in which most of the short ones are taken.
  const localNames = [...SHORT_NAMES, ...SHORT_NAMES.map((name) => `$_${name}`)].filter(
    (name) => !program.scope.hasGlobal(name),
  );
  const unavailable = new Set(taken);
  const topNames = localNames.filter((name) => !unavailable.has(name));
  const [declared, reaching] = [new NamesByScope(), new NamesByScope()];
  for (const { home, mentions, reach } of variablesOf(program, simplifyImmediateCalls(text, program))) {
    const scopes = [...reach];
    const isFree = (name: string) => !reaching.in(home).has(name) && !scopes.some((one) => declared.in(one).has(name));
    const name = (home.path.isProgram() ? topNames : localNames).find(isFree)!;
    declared.in(home).add(name);
    for (const scope of scopes) reaching.in(scope).add(name);
    for (const { node, parent } of mentions) {
      const isShorthand = parent.type === "ObjectProperty" && parent.shorthand;
      text.update(node.start!, node.end!, isShorthand && name !== node.name ? `${node.name}:${name}` : name);
    }
  }
}

class NamesByScope extends Map<Scope, Set<string>> {
  in(scope: Scope): Set<string> {
    return this.get(scope) ?? this.set(scope, new Set()).get(scope)!;
  }
}

/** The most used come first. */
function variablesOf(program: NodePath<t.Program>, { aliases, removed, joined }: Simplified): Variable[] {
  // A block counts as a part of its function, because Espruino does not keep the two apart as the standard does.
  const ownerOf = (scope: Scope): Scope => {
    const owner = scope.getFunctionParent() ?? scope.getProgramParent();
    return joined.has(owner.block) ? ownerOf(owner.parent) : owner;
  };
  const variables = new Map<object, Variable>();
  program.traverse({
    Identifier(mention) {
      const { key, node, parent } = mention;
      if ((key === "key" || key === "property") && !("computed" in parent && parent.computed)) return;
      const isDeclaredHere = key === "id" && parent.type.endsWith("Declaration");
      const scope = isDeclaredHere ? mention.parentPath.parentPath!.scope : mention.scope;
      const declared = scope.getBinding(node.name);
      if (!declared || removed.has(node)) return;
      const binding = aliases.get(declared) ?? declared;
      const home = ownerOf(binding.scope);
      const variable = variables.get(binding) ?? { home, mentions: [], reach: new Set([home]) };
      variables.set(binding, variable);
      variable.mentions.push(mention);
      for (let inner = ownerOf(scope); inner !== home; inner = ownerOf(inner.parent)) variable.reach.add(inner);
    },
  });
  return [...variables.values()].sort((one, other) => other.mentions.length - one.mentions.length);
}
