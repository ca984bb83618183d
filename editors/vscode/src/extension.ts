import * as vscode from "vscode";
import { Inducer, onProject, openWorkbench } from "./commands";
import { Server } from "./server";

let server: Server | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel("Treegraft", { log: true });
  const inducer = new Inducer(log);
  server = new Server(log);
  const reconsider = () => void server?.reconsider();
  context.subscriptions.push(
    log,
    inducer,
    vscode.commands.registerCommand("treegraft.induce", onProject(inducer.induce)),
    vscode.commands.registerCommand("treegraft.workbench", onProject(openWorkbench)),
    vscode.commands.registerCommand("treegraft.restart", () => server?.restart()),
    vscode.workspace.onDidGrantWorkspaceTrust(reconsider),
    vscode.workspace.onDidChangeWorkspaceFolders(reconsider),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("treegraft.path")) reconsider();
    }),
  );
  reconsider();
}

export function deactivate(): Promise<void> | undefined {
  return server?.stop();
}
