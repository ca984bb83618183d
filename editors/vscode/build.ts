/** Writes dist/: the bundled client, the grammars, and the licences of what the bundle holds. */
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { buildSync } from "esbuild";
import { GRAMMARS } from "./src/grammar";

const { metafile } = buildSync({
  entryPoints: ["src/extension.ts"],
  outfile: "dist/extension.js",
  bundle: true,
  minify: true,
  metafile: true,
  platform: "node",
  target: "node20", // The Node inside the oldest VS Code that the extension serves.
  external: ["vscode"],
});

for (const [name, grammar] of Object.entries(GRAMMARS)) {
  writeFileSync(`dist/${name}.tmLanguage.json`, JSON.stringify(grammar, null, 2));
}

const bundled = Object.keys(metafile.inputs).flatMap(
  (file) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(file) ?? [],
);
const licences = ["../..", ...new Set(bundled)].map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} is in the bundle, but has no licence`);
  const name = folder === "../.." ? "Treegraft" : folder.replace(/.*node_modules\//, "");
  return `${name}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
});
writeFileSync("dist/LICENSE.txt", licences.join(`\n${"-".repeat(80)}\n\n`));
