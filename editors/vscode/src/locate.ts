/** Where the `treegraft` program and a project are. It knows nothing of VS Code, and runs nothing. */
import { accessSync, constants, statSync } from "node:fs";
import path from "node:path";

export const SETTINGS_FILE = "treegraft.toml";
const ENVIRONMENTS = [".venv", "venv", "env"];

export interface Surroundings {
  trusted: boolean;
  /** The value of `treegraft.path`. */
  setting: string;
  /** The workspace's folders. */
  folders: readonly string[];
  /** The value of PATH. */
  searchPath: string;
  home: string;
  windows: boolean;
}

/** The program's absolute path, or what to tell the user. */
export type Located = { program: string } | { problem: string };

export function locateProgram(around: Surroundings, runs = isProgram): Located {
  if (!around.trusted) {
    return { problem: "Treegraft runs only in a trusted workspace." };
  }
  const setting = around.setting.trim();
  const program = (setting ? named(setting, around) : usual(around))
    .flatMap((file) => (around.windows ? asExe(file) : file))
    .find((file) => runs(file));
  if (program) return { program };
  // A wrong setting is told, not passed over: another Treegraft would give other figures.
  return {
    problem: setting
      ? `The setting treegraft.path is "${setting}", but no such program was found. ` +
        "Give the path of treegraft, without arguments, or clear the setting."
      : "Treegraft was not found in the workspace's virtual environment or on PATH. " +
        'Install it with "pipx install ." in its source folder, or set treegraft.path.',
  };
}

function named(setting: string, around: Surroundings): string[] {
  const paths = pathsOf(around);
  const separator = around.windows ? /[\\/]/ : /\//;
  const [first, ...rest] = setting.split(separator);
  if (first === "~") return [paths.join(around.home, ...rest)];
  if (paths.isAbsolute(setting)) return [setting];
  if (!rest.length) return onPath(setting, around);
  const inside = first === "${workspaceFolder}" ? rest : [setting];
  return around.folders.map((folder) => paths.join(folder, ...inside));
}

function usual(around: Surroundings): string[] {
  const scripts = around.windows ? "Scripts" : "bin";
  const inWorkspace = around.folders.flatMap((folder) =>
    ENVIRONMENTS.map((name) => pathsOf(around).join(folder, name, scripts, "treegraft")),
  );
  return [...inWorkspace, ...onPath("treegraft", around)];
}

/** A relative entry is left out: it would mean whichever folder the program is started in. */
function onPath(name: string, around: Surroundings): string[] {
  const paths = pathsOf(around);
  return around.searchPath
    .split(paths.delimiter)
    .map((entry) => (around.windows ? entry.replaceAll('"', "") : entry))
    .filter((entry) => paths.isAbsolute(entry))
    .map((entry) => paths.join(entry, name));
}

/** Never a .cmd or a .bat, which only a shell can run. */
function asExe(file: string): string {
  return /\.exe$/i.test(file) ? file : `${file}.exe`;
}

function pathsOf(around: Surroundings): typeof path.posix {
  return around.windows ? path.win32 : path.posix;
}

function isProgram(file: string): boolean {
  return isFile(file, constants.X_OK);
}

function isFile(file: string, mode: number): boolean {
  try {
    accessSync(file, mode);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The nearest folder with a treegraft.toml, from this one upwards. */
export function locateProject(folder: string): string | undefined {
  if (isFile(path.join(folder, SETTINGS_FILE), constants.F_OK)) return folder;
  const above = path.dirname(folder);
  return above === folder ? undefined : locateProject(above);
}
