// Works out the values that an app gives to the driver. An answer is undefined if the build cannot be sure of it.
import { type NodePath, types as t } from "@babel/core";
import { Global } from "../config/source.js";
import { KEY_GLOBAL } from "../../key.js";
import { bindingOf, type Call, isWritten, memberName, type Origin, originsOf, usesOf } from "./flow.js";

type Literal = NodePath<t.ObjectExpression>;

/** Each key that an object can have, with every expression that gives it a value. */
export type Keys = Map<string, NodePath[]>;

const HARDWARE = /^([A-H]\d+|LED\d*|BTN\d*|Serial\d|Loopback[AB])$/;

/** Every text that an expression can be. */
export function textsOf(value: Origin): string[] | undefined {
  const origins = originsOf(value).flatMap((origin) => origin?.node ?? []);
  return origins.every((node) => t.isStringLiteral(node)) ? origins.map((node) => node.value) : undefined;
}

export class Given {
  /** @param driverCalls Calls that read the objects that they get, and change none. */
  constructor(private readonly driverCalls: Call[]) {}

  /** The keys of all the objects that the expressions can be. */
  keys(values: Origin[]): Keys | undefined {
    const keys: Keys = new Map();
    const add = (name: string, value: NodePath) => keys.set(name, [...(keys.get(name) ?? []), value]);
    for (const literal of values.flatMap(originsOf)) {
      if (!literal) continue;
      if (!literal.isObjectExpression() || !this.staysInSight(literal)) return undefined;
      for (const property of propertiesOf(literal)) add(memberName(property.node)!, property.get("value"));
      for (const access of usesOf(literal).members.filter(isWritten)) {
        const name = memberName(access.node);
        const names = name === undefined ? textsOf(access.get("property") as NodePath) : [name];
        if (!names || names.includes("__proto__")) return undefined;
        for (const written of names) add(written, access.parentPath!);
      }
    }
    return keys;
  }

  /** The value of an expression that is plain data, a pin or a port, and always the same. A function is left empty. */
  data(value: Origin): { value: unknown } | undefined {
    const origins = originsOf(value);
    if (origins.length !== 1) return undefined;
    const [origin] = origins;
    if (!origin) return { value: undefined };
    const { node } = origin;
    if (t.isStringLiteral(node) || t.isNumericLiteral(node) || t.isBooleanLiteral(node)) return { value: node.value };
    if (t.isUnaryExpression(node, { operator: "-" }) && t.isNumericLiteral(node.argument))
      return { value: -node.argument.value };
    if (t.isFunction(node)) return { value: () => {} };
    if (t.isArrayExpression(node) && node.elements.every((item) => t.isStringLiteral(item)))
      return { value: node.elements.map((item) => item.value) };
    if (t.isIdentifier(node) && HARDWARE.test(node.name) && !bindingOf(origin)) return { value: new Global(node.name) };
    // With updates, the key is a text that only the loader knows. The build has checked it, so any valid key can stand for it.
    if (t.isIdentifier(node, { name: KEY_GLOBAL })) return { value: "0".repeat(32) };
    if (!origin.isObjectExpression() || !this.staysInSight(origin) || usesOf(origin).members.some(isWritten))
      return undefined;

    const object: Record<string, unknown> = {};
    for (const property of propertiesOf(origin)) {
      const member = !this.holds(property.get("value"), origin) && this.data(property.get("value"));
      if (!member) return undefined;
      object[memberName(property.node)!] = member.value;
    }
    return { value: object };
  }

  private holds(value: NodePath, literal: Literal): boolean {
    return originsOf(value).includes(literal);
  }

  /** Whether an object literal has only ordinary members, and every use of it is either visible or a call of the driver. */
  private staysInSight(literal: Literal, inner: Literal[] = []): boolean {
    const isPlain = (node: t.Node) => t.isObjectProperty(node) && (memberName(node) ?? "__proto__") !== "__proto__";
    if (inner.includes(literal) || !literal.node.properties.every(isPlain)) return false;
    const { members, escapes } = usesOf(literal);
    const isSafe = (place: NodePath) =>
      this.driverCalls.includes(place.parentPath as Call) || this.isHeldPrivately(place, [...inner, literal]);
    // A method would get the object as `this`.
    return members.every(({ key }) => key !== "callee") && escapes.every(isSafe);
  }

  /** Whether a value is a member of a literal from which only the driver reads it. */
  private isHeldPrivately({ key, parentPath: property }: NodePath, inner: Literal[]): boolean {
    const holder = property!.parentPath!;
    if (key !== "value" || !holder.isObjectExpression() || !this.staysInSight(holder, inner)) return false;
    const mayRead = ({ node }: NodePath) => [undefined, memberName(property!.node)].includes(memberName(node));
    return !usesOf(holder).members.some(mayRead);
  }
}

function propertiesOf(literal: Literal): NodePath<t.ObjectProperty>[] {
  return literal.get("properties") as NodePath<t.ObjectProperty>[];
}
