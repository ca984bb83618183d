/** The language server's life. One process serves every project of the window. */
import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findProgram } from "./program";

const LANGUAGES = ["treegraft", "treegraft-trees"];

export class Server {
  private client?: LanguageClient;
  private program?: string;
  /** Starts and stops wait for one another, or two quick changes would leave two servers. */
  private turn = Promise.resolve();

  constructor(private readonly log: vscode.LogOutputChannel) {}

  restart(): Promise<void> {
    return this.inTurn(() => this.replace(findProgram()));
  }

  /** Restarts only if another program is now the one to run: loading a corpus takes time. */
  reconsider(): Promise<void> {
    return this.inTurn(async () => {
      // An untrusted workspace has its banner already, and needs no message of ours.
      const program = vscode.workspace.isTrusted ? findProgram() : undefined;
      if (program !== this.program) await this.replace(program);
    });
  }

  stop(): Promise<void> {
    return this.inTurn(() => this.replace(undefined));
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    // The client shows its own failures to the user.
    this.turn = this.turn.then(step).catch((error) => this.log.error(String(error)));
    return this.turn;
  }

  private async replace(program: string | undefined): Promise<void> {
    const old = this.client;
    this.client = undefined;
    this.program = program;
    await old?.dispose().catch((error) => this.log.warn(String(error)));
    if (!program) return;
    this.log.info(`Starting ${program} serve`);
    this.client = new LanguageClient(
      "treegraft",
      "Treegraft",
      { command: program, args: ["serve"], options: { shell: false } },
      {
        documentSelector: [
          ...LANGUAGES.map((language) => ({ language, scheme: "file" })),
          // The server takes a buffer without a name for rules.
          { language: "treegraft", scheme: "untitled" },
        ],
        outputChannel: this.log,
      },
    );
    await this.client.start();
  }
}
