import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const pathOf = (name) => fileURLToPath(new URL(name, import.meta.url));
const read = (name) => readFileSync(pathOf(name), "utf8");

/** The entries of `index.json`, each with the state of the page that shows it. */
export const examples = JSON.parse(read("index.json")).map((entry) => ({
  ...entry,
  state: {
    grammar: read(entry.grammar).trimEnd(),
    grammarFormat: entry.grammarFormat,
    input: entry.text ?? read(entry.automaton).trimEnd(),
    inputFormat: entry.inputFormat ?? "text",
    best: 4,
    conflicts: entry.conflicts ?? false,
  },
}));
