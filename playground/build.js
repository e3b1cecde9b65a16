// Builds the page into `dist`: the WebAssembly module, the two scripts, and the files that they need.

import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { examples } from "./examples/load.js";

process.chdir(fileURLToPath(new URL(".", import.meta.url)));

function buildModule() {
  const command = "build --locked --release --target wasm32-unknown-unknown --message-format json-render-diagnostics";
  const options = { stdio: ["ignore", "pipe", "inherit"], encoding: "utf8", maxBuffer: Infinity };
  const { error, status, stdout } = spawnSync("cargo", command.split(" "), options);
  if (error) throw error;
  if (status !== 0) process.exit(1);
  const messages = stdout.trim().split("\n");
  return messages.flatMap((line) => JSON.parse(line).filenames ?? []).find((name) => name.endsWith(".wasm"));
}

const module = buildModule();
rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
copyFileSync(module, "dist/semigram.wasm");
copyFileSync("web/index.html", "dist/index.html");
copyFileSync("web/icon.svg", "dist/icon.svg");

const shown = examples.map(({ id, group, title, note, state }) => ({ id, group, title, note, state }));
await build({
  entryPoints: ["web/main.js", "web/worker.js", "web/style.css"],
  outdir: "dist",
  bundle: true,
  minify: true,
  format: "esm",
  define: { EXAMPLES: JSON.stringify(shown) },
  logLevel: "warning",
});
