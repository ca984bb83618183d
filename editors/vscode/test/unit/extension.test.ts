/** The extension, with stand-ins for VS Code, the language client and the program. */
import assert from "node:assert/strict";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { type TestContext, test } from "node:test";
import { setImmediate, setTimeout } from "node:timers/promises";
import { compileFunction } from "node:vm";
import { buildSync } from "esbuild";

const [bundle] = buildSync({
  entryPoints: ["src/extension.ts"],
  bundle: true,
  write: false,
  platform: "node",
  packages: "external",
}).outputFiles;

class Uri {
  scheme = "file";
  constructor(readonly fsPath: string) {}
  static file = (fsPath: string) => new Uri(fsPath);
}

/** A window on a project whose name a shell would misread. Its program runs `script`. */
async function open(t: TestContext, { trusted = true, script = "" } = {}) {
  const scratch = realpathSync(mkdtempSync(path.join(tmpdir(), "treegraft-")));
  t.after(() => rmSync(scratch, { recursive: true }));
  const project = path.join(scratch, `it's "my" $HOME & co`);
  const program = path.join(project, ".venv", "bin", "treegraft");
  mkdirSync(path.dirname(program), { recursive: true });
  writeFileSync(program, `#!/bin/sh\necho "$@" >> ran\n${script}\n`, { mode: 0o755 });
  writeFileSync(path.join(project, "treegraft.toml"), "");

  const seen = {
    messages: [] as string[],
    terminals: [] as any[],
    servers: new Set<any>(),
    starts: 0,
  };
  const on: Record<string, (...values: unknown[]) => unknown> = {};
  const listen = (name: string) => (listener: () => unknown) => (on[name] = listener);
  const show = async (message: string) => void seen.messages.push(message);
  const settings = new Map<string, string>();
  const workspace = {
    isTrusted: trusted,
    workspaceFolders: [{ uri: new Uri(project) }],
    textDocuments: [] as unknown[],
    getConfiguration: () => settings,
    findFiles: async () => [],
    onDidGrantWorkspaceTrust: listen("trust"),
    onDidChangeWorkspaceFolders: listen("folders"),
    onDidChangeConfiguration: listen("settings"),
  };
  const standIns: Record<string, unknown> = {
    vscode: {
      Uri,
      workspace,
      ProgressLocation: {},
      TerminalLocation: {},
      commands: { registerCommand: (name: string, run: () => unknown) => (on[name] = run) },
      window: {
        activeTextEditor: { document: { uri: new Uri(path.join(project, "more", "rules.xfer")) } },
        showInformationMessage: show,
        showWarningMessage: show,
        showErrorMessage: show,
        createOutputChannel: () => ({ info() {}, warn: assert.fail, error: assert.fail }),
        createTerminal: (options: unknown) => ({ show: () => seen.terminals.push(options) }),
        withProgress: (_: unknown, job: Function) =>
          job({}, { onCancellationRequested: listen("cancel") }),
      },
    },
    "vscode-languageclient/node": {
      LanguageClient: class {
        constructor(
          _id: string,
          _name: string,
          readonly server: unknown,
        ) {}
        start = () => setImmediate().then(() => (seen.starts++, seen.servers.add(this.server)));
        dispose = async () => seen.servers.delete(this.server);
      },
    },
  };
  const module = { exports: {} as typeof import("../../src/extension") };
  compileFunction(bundle!.text, ["module", "require"])(
    module,
    (name: string) => standIns[name] ?? require(name),
  );
  module.exports.activate({ subscriptions: [] } as never);

  async function fire(name: string, ...values: unknown[]) {
    await on[name]!(...values);
    await setImmediate().then(() => setImmediate());
  }
  await fire("folders");
  const record = path.join(project, "ran");
  const ran = () => (existsSync(record) ? readFileSync(record, "utf8") : "");
  return { ...seen, seen, project, program, workspace, settings, fire, ran };
}

test("nothing runs until the workspace is trusted", async (t) => {
  const editor = await open(t, { trusted: false });
  assert.deepEqual(editor.messages, []);
  for (const name of ["induce", "workbench", "restart"]) await editor.fire(`treegraft.${name}`);
  assert.deepEqual([editor.ran(), editor.terminals, editor.seen.starts], ["", [], 0]);
  assert.deepEqual(editor.messages, Array(3).fill("Treegraft runs only in a trusted workspace."));

  editor.workspace.isTrusted = true;
  await editor.fire("trust");
  assert.deepEqual(
    [...editor.servers],
    [{ command: editor.program, args: ["serve"], options: { shell: false } }],
  );
});

test("the server restarts when asked or when the program changes, and there is only one", async (t) => {
  const editor = await open(t);
  await editor.fire("folders");
  assert.equal(editor.seen.starts, 1);
  await Promise.all([editor.fire("treegraft.restart"), editor.fire("treegraft.restart")]);
  assert.deepEqual([editor.seen.starts, editor.servers.size], [3, 1]);

  editor.settings.set("path", "/no/such/treegraft");
  await editor.fire("settings", { affectsConfiguration: () => true });
  assert.equal(editor.servers.size, 0);
  assert.match(editor.messages.join(), /\/no\/such\/treegraft/);
});

test("the workbench is the terminal's own process, in the project's folder", async (t) => {
  const editor = await open(t);
  await editor.fire("treegraft.workbench");
  const [{ shellPath, shellArgs, cwd }] = editor.terminals;
  assert.deepEqual([shellPath, shellArgs, cwd.fsPath], [editor.program, ["tui"], editor.project]);
});

test("induction saves the project's files, runs in its folder and reports", async (t) => {
  const editor = await open(t, { script: "echo 'Wrote 3 rules.'; echo 'More.'" });
  const saved: string[] = [];
  editor.workspace.textDocuments = ["constraints.xfer", "notes.md", "../other.xfer"].map(
    (name) => ({
      isDirty: true,
      uri: new Uri(path.join(editor.project, name)),
      save: async () => saved.push(name),
    }),
  );
  await editor.fire("treegraft.induce");
  assert.deepEqual(
    [saved, editor.ran(), editor.messages],
    [["constraints.xfer"], "induce\n", ["Wrote 3 rules."]],
  );
});

test("a failed induction shows the program's message, as text", async (t) => {
  const editor = await open(t, {
    script: "echo 'a.conllu:3: bad word [a](command:b)' >&2; exit 2",
  });
  await editor.fire("treegraft.induce");
  assert.deepEqual(editor.messages, [
    "Induction failed: a.conllu:3: bad word [a]\u200b(command:b)",
  ]);
});

test(
  "a project is induced once at a time, and that can be cancelled",
  { timeout: 30_000 },
  async (t) => {
    const editor = await open(t, { script: "exec sleep 60" });
    const first = editor.fire("treegraft.induce");
    while (!editor.ran()) await setTimeout(10, undefined, { signal: t.signal });
    await editor.fire("treegraft.induce");
    await editor.fire("cancel");
    await first;
    assert.equal(editor.ran(), "induce\n");
    assert.equal(editor.messages.length, 1);
    assert.match(editor.messages[0]!, /already/);
  },
);

test("outside any project, a command says how to start one", async (t) => {
  const editor = await open(t);
  await editor.fire("treegraft.induce", new Uri(path.join(editor.project, "..", "loose.xfer")));
  assert.equal(editor.ran(), "");
  assert.match(editor.messages.join(), /treegraft init/);
});
