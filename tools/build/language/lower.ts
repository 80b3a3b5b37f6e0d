import { type BabelFile, type NodePath, type PluginObj, transformSync, types } from "@babel/core";
import { dirname, join } from "node:path";
import type { Plugin } from "rollup";
import { libraryRoot } from "../../paths.js";
import { PLAIN_MODULES } from "../modules/plain.js";
import type { Project } from "../modules/project.js";
import { requiredBy } from "../modules/source.js";
import { MARKERS, runMachines } from "./async.js";
import { ISOLATED, require, transform } from "./babel.js";
import { repairNames, REPAIRS } from "./repair-names.js";

const RUNTIME = join(libraryRoot, "runtime");
const BABEL_HELPERS = join(dirname(require.resolve("@babel/runtime/package.json")), "helpers", "esm");

/** Babel's helpers that `src/runtime/lowering.ts` replaces, and its name for each. */
const OWN_HELPERS = new Map([
  ...["toArray", "toConsumableArray", "slicedToArray"].map((name) => [name, "toArray"] as const),
  ...["inherits", "inheritsLoose"].map((name) => [name, "inherits"] as const),
  ...["toPropertyKey", "objectWithoutPropertiesLoose", "construct", "createClass"].map((name) => [name, name] as const),
]);

/** What `require` finds in this package, and the import for each. */
const LIBRARY_NAMES = new Map([
  ...PLAIN_MODULES.map(({ name, entry }) => [name, entry] as const),
  ...["espruino-hm10", "espruino-hm10/sensor", "espruino-hm10/board"].map((name) => [name, name] as const),
]);

// Each holds on the board, which has no symbols or iterators, and spares a helper.
const ASSUMPTIONS = Object.fromEntries(
  `constantSuper ignoreFunctionLength ignoreToPrimitiveHint mutableTemplateObject noClassCalls noDocumentAll noNewArrows
  objectRestNoSymbols setClassMethods setComputedProperties setSpreadProperties superIsCallableConstructor`
    .split(/\s+/)
    .map((name) => [name, true]),
);

/** Rewrites the syntax that Espruino lacks or gets wrong, in the files that `isUsers` picks. */
export function lower(isUsers: (id: string) => boolean, project: Project): Plugin {
  const transforms = [
    transform("logical-assignment-operators"),
    transform("optional-chaining"),
    transform("exponentiation-operator"),
    transform("object-rest-spread", { useBuiltIns: true }),
    transform("template-literals"),
    // Espruino's own classes share fields between objects, and lose their way in `super` below two levels.
    transform("classes"),
    transform("computed-properties"),
    transform("for-of", { assumeArray: true }),
    transform("spread"),
    transform("parameters"),
    transform("destructuring", { useBuiltIns: true }),
    transform("block-scoping"),
    transform("regenerator"),
  ];
  return {
    name: "lower",
    transform(code, id) {
      if (!isUsers(id)) return null;
      const plugins = [linkRuntime((name) => project.nameFor(name, id)), ...transforms];
      const result = transformSync(code, { ...ISOLATED, plugins, assumptions: ASSUMPTIONS, filename: id })!;
      return { code: result.code!, map: result.map };
    },
  };
}

/** Imports helpers instead of copying them into each file, so that a script has each once, and only if it is used. */
function linkRuntime(nameOnBoard: (required: string) => string): PluginObj {
  const addImport = (
    program: NodePath<types.Program>,
    specifier: types.ImportDeclaration["specifiers"][0],
    from: string,
  ) => {
    const [added] = program.unshiftContainer("body", types.importDeclaration([specifier], types.stringLiteral(from)));
    program.scope.registerDeclaration(added);
  };
  return {
    pre(file: BabelFile) {
      const locals = new Map<string, string>();
      (file as BabelFile & Map<string, unknown>).set("helperGenerator", (name: string) => {
        if (MARKERS.has(name)) return types.identifier(MARKERS.get(name)!);
        if (!locals.has(name)) {
          const local = file.scope.generateUidIdentifier(name);
          const own = OWN_HELPERS.get(name);
          if (own)
            addImport(file.path, types.importSpecifier(local, types.identifier(own)), join(RUNTIME, "lowering.js"));
          else addImport(file.path, types.importDefaultSpecifier(local), join(BABEL_HELPERS, `${name}.js`));
          locals.set(name, local.name);
        }
        return types.identifier(locals.get(name)!);
      });
    },
    visitor: {
      Program: {
        // Last of all, because lowering writes `Math.pow` for `**` and a member for each part of a destructuring.
        exit(program) {
          program.traverse(runMachines);
          program.traverse(repairNames);
          addImport(program, types.importNamespaceSpecifier(types.identifier(REPAIRS)), join(RUNTIME, "repairs.js"));
        },
      },
      CallExpression(call) {
        const name = requiredBy(call);
        if (name === undefined) return;
        // A script written for the Web IDE builds as it is, with the driver inside it.
        const library = LIBRARY_NAMES.get(name);
        if (!library) return void (call.node.arguments[0] = types.stringLiteral(nameOnBoard(name)));
        const local = call.scope.generateUidIdentifier("HM10");
        addImport(
          call.scope.getProgramParent().path as NodePath<types.Program>,
          types.importNamespaceSpecifier(local),
          library,
        );
        // Through a variable, the bundler could not tell which parts of the driver are used.
        const { parent, parentPath } = call;
        const variable =
          types.isVariableDeclarator(parent) && types.isIdentifier(parent.id) && call.scope.getBinding(parent.id.name);
        if (!variable || !variable.constant || parentPath.parentPath?.parentPath?.isExportNamedDeclaration()) {
          return void call.replaceWith(types.cloneNode(local));
        }
        for (const use of variable.referencePaths) use.replaceWith(types.cloneNode(local));
        parentPath.remove();
      },
    },
  };
}
