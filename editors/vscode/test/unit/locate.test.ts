import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { type Surroundings, locateProgram, locateProject } from "../../src/locate";

const POSIX: Surroundings = {
  trusted: true,
  setting: "",
  folders: ["/one", "/two"],
  searchPath: "/opt/bin:/usr/bin",
  home: "/home/me",
  windows: false,
};
const WINDOWS = {
  folders: ["C:\\one"],
  searchPath: '.;"C:\\My Tools"',
  home: "C:\\me",
  windows: true,
};

/** The program found among these, else the problem. */
function among(programs: string[], changes: Partial<Surroundings> = {}): string {
  const found = locateProgram({ ...POSIX, ...changes }, (file) => programs.includes(file));
  return "program" in found ? found.program : found.problem;
}

const scratch = mkdtempSync(path.join(tmpdir(), "treegraft-"));
after(() => rmSync(scratch, { recursive: true }));

test("the setting comes first, then the virtual environments, then PATH", () => {
  const programs = [
    "/one/.venv/bin/treegraft",
    "/one/venv/bin/treegraft",
    "/two/env/bin/treegraft",
    "/opt/bin/treegraft",
    "/usr/bin/treegraft",
  ];
  assert.equal(among([...programs, "/mine"], { setting: "/mine" }), "/mine");
  programs.forEach((program, index) => assert.equal(among(programs.slice(index)), program));
});

for (const [setting, program] of Object.entries({
  " /a b/$(c)/treegraft ": "/a b/$(c)/treegraft",
  "~/bin/treegraft": "/home/me/bin/treegraft",
  "${workspaceFolder}/tools/treegraft": "/two/tools/treegraft",
  "tools/treegraft": "/one/tools/treegraft",
  "treegraft-dev": "/usr/bin/treegraft-dev",
})) {
  test(`the setting "${setting}" means ${program}`, () => {
    assert.equal(among([program], { setting }), program);
  });
}

test("a wrong setting is told, and no other program takes its place", () => {
  assert.match(
    among(["/usr/bin/treegraft"], { setting: "treegraft serve" }),
    /is "treegraft serve"/,
  );
});

test("with no program, it says how to install one", () => {
  assert.match(among([]), /pipx install \./);
});

test("in an untrusted workspace it does not even look", () => {
  const found = locateProgram({ ...POSIX, trusted: false, setting: "/mine" }, () => assert.fail());
  assert.deepEqual(found, { problem: "Treegraft runs only in a trusted workspace." });
});

test("relative and empty entries of PATH are left out", () => {
  assert.match(among(["treegraft", "bin/treegraft"], { searchPath: ".::bin" }), /not found/);
});

test("on Windows it finds an .exe, and nothing that needs a shell", () => {
  const inVenv = "C:\\one\\.venv\\Scripts\\treegraft.exe";
  const onPath = "C:\\My Tools\\treegraft.exe";
  assert.equal(among([onPath, inVenv], WINDOWS), inVenv);
  assert.equal(among(["treegraft.exe", onPath], WINDOWS), onPath);
  assert.equal(among(["C:\\me\\t.exe"], { ...WINDOWS, setting: "~\\t" }), "C:\\me\\t.exe");
  assert.match(among(["C:\\t.cmd"], { ...WINDOWS, setting: "C:\\t.cmd" }), /no such program/);
});

test(
  "a folder, or a file that may not be run, is no program",
  { skip: process.platform === "win32" },
  () => {
    const inside = (name: string) => path.join(scratch, name, "bin", "treegraft");
    mkdirSync(inside(".venv"), { recursive: true });
    for (const [name, mode] of [
      ["venv", 0o644],
      ["env", 0o755],
    ] as const) {
      mkdirSync(path.dirname(inside(name)), { recursive: true });
      writeFileSync(inside(name), "", { mode });
    }
    assert.deepEqual(locateProgram({ ...POSIX, folders: [scratch] }), { program: inside("env") });
  },
);

test("a file's project is the nearest above it", () => {
  const outer = path.join(scratch, "outer");
  const inner = path.join(outer, "inner");
  mkdirSync(inner, { recursive: true });
  for (const folder of [outer, inner]) writeFileSync(path.join(folder, "treegraft.toml"), "");
  assert.equal(locateProject(path.join(inner, "a", "b")), inner);
  assert.equal(locateProject(path.join(outer, "a")), outer);
  assert.equal(locateProject(scratch), undefined);
});
