/** Induce, and open the workbench. The program is started in the project's folder, by no shell. */
import { spawn } from "node:child_process";
import path from "node:path";
import * as vscode from "vscode";
import { SETTINGS_FILE, locateProject } from "./locate";
import { asText, findProgram, tell } from "./program";

type Action = (program: string, project: string) => Promise<void> | void;

/** A command that acts on the project of the file it was called on, else of the active file. */
export function onProject(action: Action): (file?: unknown) => Promise<void> {
  return async (file) => {
    const program = findProgram();
    const project = program && (await chooseProject(file instanceof vscode.Uri ? file : undefined));
    if (program && project && (await saveFilesOf(project))) await action(program, project);
  };
}

async function chooseProject(file = vscode.window.activeTextEditor?.document.uri) {
  const nearest = file?.scheme === "file" && locateProject(path.dirname(file.fsPath));
  if (nearest) return nearest;
  const found = await vscode.workspace.findFiles(`**/${SETTINGS_FILE}`);
  const projects = found.map((uri) => path.dirname(uri.fsPath)).sort();
  if (!projects.length) {
    const advice = 'Start a project with "treegraft init", or try "treegraft demo".';
    void tell("showWarningMessage", `There is no ${SETTINGS_FILE} here. ${advice}`);
  }
  return projects.length > 1
    ? vscode.window.showQuickPick(projects, { placeHolder: "Which project?" })
    : projects[0];
}

/** The program reads the disk, and the user means what is on the screen. */
async function saveFilesOf(project: string): Promise<boolean> {
  const unsaved = vscode.workspace.textDocuments.filter(
    ({ isDirty, uri }) =>
      isDirty &&
      uri.scheme === "file" &&
      /\.(xfer|trees|conllu)$|treegraft\.toml$/.test(uri.fsPath) &&
      locateProject(path.dirname(uri.fsPath)) === project,
  );
  return (await Promise.all(unsaved.map((document) => document.save()))).every(Boolean);
}

export function openWorkbench(program: string, project: string): void {
  vscode.window
    .createTerminal({
      name: `Treegraft: ${path.basename(project)}`,
      // The terminal's own process, so no shell reads the path.
      shellPath: program,
      shellArgs: ["tui"],
      cwd: vscode.Uri.file(project),
      location: vscode.TerminalLocation.Editor,
      isTransient: true,
    })
    .show();
}

export class Inducer {
  private readonly running = new Map<string, AbortController>();

  constructor(private readonly log: vscode.LogOutputChannel) {}

  readonly induce: Action = async (program, project) => {
    const title = `Inducing the rules of ${path.basename(project)}`;
    if (this.running.has(project)) {
      return void tell("showInformationMessage", `${title} already.`);
    }
    const job = new AbortController();
    this.running.set(project, job);
    const location = vscode.ProgressLocation.Notification;
    const outcome = await vscode.window
      .withProgress({ location, title: asText(title), cancellable: true }, (_, token) => {
        token.onCancellationRequested(() => job.abort());
        return this.run(program, project, job.signal);
      })
      .then(undefined, (error): Outcome => ({ code: null, results: "", errors: String(error) }));
    this.running.delete(project);
    if (!job.signal.aborted) this.report(project, outcome);
  };

  dispose(): void {
    for (const job of this.running.values()) job.abort();
  }

  private run(program: string, project: string, signal: AbortSignal): Promise<Outcome> {
    this.log.info(`Running ${program} induce in ${project}`);
    const child = spawn(program, ["induce"], {
      cwd: project,
      env: { ...process.env, PYTHONIOENCODING: "utf-8" },
      stdio: ["ignore", "pipe", "pipe"],
      windowsHide: true,
      signal,
      killSignal: "SIGINT",
    });
    let results = "";
    let errors = "";
    child.stdout.setEncoding("utf8").on("data", (text: string) => (results += text));
    child.stderr.setEncoding("utf8").on("data", (text: string) => (errors += text));
    child.on("error", (error) => (errors += `${error.message}\n`));
    return new Promise((resolve) =>
      child.on("close", (code) => resolve({ code, results, errors })),
    );
  }

  private report(project: string, { code, results, errors }: Outcome): void {
    this.log.info(errors + results);
    const showLog = { "Show Log": () => this.log.show() };
    if (code === 0) {
      const induced = vscode.Uri.file(path.join(project, "induced.xfer"));
      void tell("showInformationMessage", results.trim().split(/\r?\n/)[0] || "Induced.", {
        "Open Rules": () => vscode.window.showTextDocument(induced),
        ...showLog,
      });
    } else {
      const why = errors.trim().split(/\r?\n/).at(-1) || "the program ended without a word.";
      void tell("showErrorMessage", `Induction failed: ${why}`, showLog);
    }
  }
}

interface Outcome {
  code: number | null;
  results: string;
  errors: string;
}
