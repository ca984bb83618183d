/** A real VS Code on the loopback address, with our .vsix installed, and a browser to drive it. */
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { type Page, chromium } from "playwright-core";

/** code-server runs on Node 20 alone, as its VS Code does. */
const node = process.env.CODE_SERVER_NODE || process.execPath;

const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "security.workspace.trust.startupPrompt": "never",
  "git.enabled": false,
  "files.autoSave": "off",
  "files.exclude": { ".venv": true, ".treegraft": true },
  "workbench.startupEditor": "none",
  "workbench.colorTheme": "Default Dark Modern",
  "workbench.layoutControl.enabled": false,
  "window.commandCenter": false,
  "window.title": "${activeEditorShort}",
  "editor.renderLineHighlight": "none",
  "editor.scrollBeyondLastLine": false,
  "editor.matchBrackets": "never",
  "editor.padding.top": 8,
  "breadcrumbs.enabled": false,
  "editor.minimap.enabled": false,
  "editor.hover.above": false,
  "editor.lightbulb.enabled": "off",
  "editor.fontFamily": "'DejaVu Sans Mono', 'Noto Sans Mono CJK KR', monospace",
  "editor.fontSize": 15,
};

export interface Window {
  page: Page;
  close(): Promise<void>;
}

/** `installed` is the folder that install.sh filled. All that VS Code writes goes to `home`. */
export async function openWindow(installed: string, home: string, folder: string): Promise<Window> {
  mkdirSync(path.join(home, "User"), { recursive: true });
  writeFileSync(path.join(home, "User", "settings.json"), JSON.stringify(SETTINGS));
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_CONFIG_HOME: home,
    XDG_DATA_HOME: home,
  };
  const codeServer = [
    path.join(installed, "node_modules/code-server/out/node/entry.js"),
    ...["--user-data-dir", home, "--extensions-dir", path.join(home, "extensions")],
  ];
  execFileSync(
    node,
    [...codeServer, "--install-extension", path.resolve("dist/treegraft.vsix")],
    { env },
  );

  const flags = [
    "--bind-addr",
    "127.0.0.1:0",
    "--auth",
    "none",
    "--disable-telemetry",
    "--disable-update-check",
  ];
  // In a process group of its own, so that its extension host and our server end with it.
  const server = spawn(node, [...codeServer, ...flags, "--disable-proxy"], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  const ended = once(server, "exit");
  const stop = () =>
    void (server.exitCode ?? server.signalCode ?? process.kill(-server.pid!, "SIGKILL"));
  process.once("exit", stop).once("SIGINT", () => process.exit(130));
  let log = "";
  try {
    const address = await new Promise<string>((resolve, reject) => {
      server.stdout.on("data", (text) => {
        const found = /listening on (http:\/\/127\.0\.0\.1:\d+)\//.exec((log += text));
        if (found) resolve(found[1]!);
      });
      void ended.then(() => reject(new Error(`code-server ended:\n${log}`)));
    });
    const browser = await chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: [
        "--disable-quic",
        "--disable-lcd-text",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
    });
    const page = await browser.newPage({
      viewport: { width: 960, height: 680 },
      deviceScaleFactor: 1.5,
    });
    page.setDefaultTimeout(90_000);
    await page.goto(`${address}/?folder=${encodeURIComponent(folder)}`);
    return { page, close: () => browser.close().finally(stop) };
  } catch (error) {
    stop();
    throw error;
  }
}
