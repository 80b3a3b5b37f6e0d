import type { Plugin } from "rollup";
import type { BoardProfile } from "../../boards/index.js";
import { foldBoardName } from "./language/board-name.js";
import { checkSource } from "./language/check-source.js";
import { flatten } from "./language/flatten.js";
import { lower } from "./language/lower.js";
import { repairCalls } from "./language/repair-calls.js";
import { importModules } from "./modules/imports.js";
import { Project } from "./modules/project.js";
import { createProgram, emitFrom } from "./program.js";

/** Checks a user's file and those it imports, and gives the plugins that turn them into what Espruino runs. */
export function userCode(file: string, board: BoardProfile): Plugin[] {
  const program = createProgram(file);
  checkSource(program, board);
  const project = new Project(file);
  return [
    importModules(program, project),
    emitFrom(program, { before: [foldBoardName(program, board.name), repairCalls(program)] }),
    lower((id) => !!program.getSourceFile(id), project),
    flatten(),
  ];
}
