/** The one way to the `treegraft` program, so that nothing can run without the test of trust. */
import { homedir } from "node:os";
import * as vscode from "vscode";
import { locateProgram } from "./locate";

/** Its path. Where there is none, the user is told why and offered the remedy. */
export function findProgram(): string | undefined {
  const { isTrusted, workspaceFolders = [] } = vscode.workspace;
  const found = locateProgram({
    trusted: isTrusted,
    setting: String(vscode.workspace.getConfiguration("treegraft").get("path") ?? ""),
    folders: workspaceFolders
      .filter(({ uri }) => uri.scheme === "file")
      .map(({ uri }) => uri.fsPath),
    searchPath: process.env.PATH ?? "",
    home: homedir(),
    windows: process.platform === "win32",
  });
  if ("program" in found) return found.program;
  const run = vscode.commands.executeCommand;
  void tell(
    "showWarningMessage",
    found.problem,
    isTrusted
      ? {
          "Open Setting": () => run("workbench.action.openSettings", "treegraft.path"),
          "Look Again": () => run("treegraft.restart"),
        }
      : { "Manage Trust": () => run("workbench.trust.manage") },
  );
  return undefined;
}

export async function tell(
  how: "showInformationMessage" | "showWarningMessage" | "showErrorMessage",
  message: string,
  buttons: Record<string, () => unknown> = {},
): Promise<void> {
  const chosen = await vscode.window[how](asText(message), ...Object.keys(buttons));
  if (chosen) await buttons[chosen]?.();
}

/** A notification makes `[label](command:…)` a link, and a path or a corpus may hold one. */
export function asText(message: string): string {
  return message.replaceAll("](", "]\u200b(");
}
