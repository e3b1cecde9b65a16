// Connects the controls, the address bar, the worker and the views. `build.js` defines `EXAMPLES`.

import { byId, html } from "./dom.js";
import { Editor } from "./editor.js";
import { Runner } from "./runner.js";
import { program } from "./rust.js";
import { GRAMMAR_FORMATS, INPUT_FORMATS, MOST_TREES, isSame, pack, unpack } from "./state.js";
import { connectTheme } from "./theme.js";
import { showAnswer, showBanner, showStatus } from "./views/answer.js";
import { automatonFacts, grammarFacts, showProblems } from "./views/problems.js";

const TYPING_PAUSE_MS = 150;
const TOAST_MS = 5000;

const grammar = new Editor(byId("grammar"), "Grammar", changed);
const input = new Editor(byId("input"), "Input", changed);
const rust = new Editor(byId("rust-code"), "The program");

let runner;
let lastAnswer = {};
let pause;
let toastTimer;
/** Counts the changes, so that what was begun for an older state can be dropped. */
let revision = 0;

function currentState() {
  return {
    grammar: grammar.text,
    grammarFormat: byId("grammar-format").value,
    input: input.text,
    inputFormat: byId("input-format").value,
    best: Math.min(MOST_TREES, Math.max(1, Math.round(byId("best").valueAsNumber) || 1)),
    conflicts: byId("conflicts").checked,
  };
}

function load(state) {
  grammar.load(state.grammar, state.grammarFormat);
  input.load(state.input, state.inputFormat);
  byId("grammar-format").value = state.grammarFormat;
  byId("input-format").value = state.inputFormat;
  byId("best").value = state.best;
  byId("conflicts").checked = state.conflicts;
  byId("note").textContent = exampleOf(state)?.note ?? "";
  for (const id of ["results", "grammar-problems", "input-problems"]) byId(id).replaceChildren();
  forget();
  run();
}

const exampleOf = (state) => EXAMPLES.find((example) => isSame(example.state, state));

/** Drops all that is under way, since it is about another state. */
function forget() {
  revision++;
  runner?.cancel();
  clearTimeout(pause);
  lastAnswer = {};
  byId("answer").setAttribute("aria-busy", true);
}

function changed() {
  forget();
  pause = setTimeout(() => {
    run();
    updateAddress().catch(() => history.replaceState(null, "", "#"));
  }, TYPING_PAUSE_MS);
}

function run() {
  const state = currentState();
  const asked = revision;
  const hasTheseTexts = (example) => example.state.grammar === state.grammar && example.state.input === state.input;
  byId("example").value = EXAMPLES.find(hasTheseTexts)?.id ?? "";
  // A button of an answer that is out of date would edit the wrong place.
  const edit = (text, place) => asked === revision && input.replace(text, place);
  const request = { ...state, grammar: state.grammar.toWellFormed(), input: state.input.toWellFormed() };
  runner?.run(request, (answer, isDone) => {
    lastAnswer = answer;
    showSources(answer);
    showAnswer(answer, isDone, state.input, edit);
  });
}

function showSources(answer) {
  const suggestion = (id, names, format) =>
    format && { name: names[format].replace("Automaton: ", ""), choose: () => choose(byId(id), format) };
  if (answer.grammar) {
    const { marks } = answer.grammar;
    // A typed parser and a Bison grammar have some of their conflicts marked already.
    const isNew = (conflict) => !marks.some((mark) => mark.message.includes(conflict.message));
    showProblems(byId("grammar-problems"), grammar, {
      marks: [...marks, ...(answer.conflicts ?? []).filter(isNew)],
      facts: grammarFacts(answer),
      suggestion: suggestion("grammar-format", GRAMMAR_FORMATS, answer.grammar.suggestion),
    });
  }
  showProblems(byId("input-problems"), input, {
    marks: answer.input?.marks ?? [],
    facts: answer.input && automatonFacts(answer.input),
    suggestion: suggestion("input-format", INPUT_FORMATS, answer.input?.suggestion),
  });
  if (answer.verdict?.refused?.place) input.mark([answer.verdict.refused]);
}

function choose(select, value) {
  select.value = value;
  select.dispatchEvent(new Event("change"));
}

async function updateAddress() {
  const asked = revision;
  const state = currentState();
  const example = exampleOf(state);
  const hash = example ? `#example=${example.id}` : `#state=${await pack(state)}`;
  if (asked === revision) history.replaceState(null, "", hash);
}

async function loadAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  try {
    const example = EXAMPLES.find(({ id }) => id === (address.get("example") ?? EXAMPLES[0].id));
    load(address.has("state") ? await unpack(address.get("state")) : example.state);
  } catch {
    load(EXAMPLES[0].state);
    toast("This link is damaged or cut short, so the first example is shown.");
  }
}

function toast(message) {
  clearTimeout(toastTimer);
  byId("toast").textContent = message;
  toastTimer = setTimeout(() => byId("toast").replaceChildren(), TOAST_MS);
}

/** Returns whether the browser allowed it. */
async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** A sentence as an automaton with one path, for a start. */
function chainOf(text) {
  const words = text.split(/\s+/).filter((word) => word);
  const arcs = words.map((word, at) => `${at} -> ${at + 1}: "${word.replace(/["\\]/g, "\\$&")}";`);
  return ["start 0;", ...arcs, `final ${words.length};`].join("\n");
}

function connectSources() {
  const options = (names) => Object.entries(names).map(([value, name]) => html("option", { value }, name));
  byId("grammar-format").append(...options(GRAMMAR_FORMATS));
  byId("input-format").append(...options(INPUT_FORMATS));
  byId("grammar-format").addEventListener("change", ({ target }) => {
    grammar.setFormat(target.value);
    changed();
  });

  let lastSentence = "";
  byId("input-format").addEventListener("change", ({ target }) => {
    input.setFormat(target.value);
    if (target.value === "macro" && !/\n|->/.test(input.text)) {
      lastSentence = input.text;
      input.replace(chainOf(lastSentence));
    } else if (target.value === "text" && input.text === chainOf(lastSentence)) {
      input.replace(lastSentence);
    }
    changed();
  });
  byId("conflicts").addEventListener("change", changed);
  byId("best").addEventListener("input", changed);
  byId("best").addEventListener("change", ({ target }) => (target.value = currentState().best));
}

function connectBar() {
  const groups = Map.groupBy(EXAMPLES, (example) => example.group);
  const option = ({ id, title }) => html("option", { value: id }, title);
  byId("example").append(
    html("option", { value: "", hidden: "" }, "Your own"),
    ...[...groups].map(([label, examples]) => html("optgroup", { label }, examples.map(option))),
  );
  // Each choice is a step in the history, so Back returns to what was typed before it.
  byId("example").addEventListener("change", ({ target }) => {
    history.pushState(null, "", `#example=${target.value}`);
    loadAddress();
  });
  addEventListener("hashchange", loadAddress);

  byId("copy-link").addEventListener("click", async () => {
    try {
      await updateAddress();
      toast((await copy(location.href)) ? "The link is copied." : "Copy the link from the address bar.");
    } catch (error) {
      toast(`No link was made: ${error.message}.`);
    }
  });
  byId("show-rust").addEventListener("click", () => {
    byId("copy-rust").textContent = "Copy";
    byId("rust").showModal();
    rust.load(program(currentState(), lastAnswer), "macro");
  });
  byId("copy-rust").addEventListener("click", async ({ target }) => {
    target.textContent = (await copy(rust.text)) ? "Copied" : "Select the text to copy it";
  });
  byId("close-rust").addEventListener("click", () => byId("rust").close());
  connectTheme(byId("theme"));
}

connectSources();
connectBar();
await loadAddress();
try {
  const response = await fetch("semigram.wasm");
  runner = new Runner(await WebAssembly.compile(await response.arrayBuffer()));
  run();
} catch (error) {
  showStatus({ kind: "error", text: "Not loaded" });
  showBanner(`The library could not be loaded: ${error.message}`);
}
