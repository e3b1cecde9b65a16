// All that a user can set, and the part of a link that holds it.

export const GRAMMAR_FORMATS = {
  macro: "grammar!",
  nltk: "NLTK",
  fcfg: "NLTK with features",
  jsgf: "JSGF",
  yacc: "Bison",
  cfpq: "CFPQ",
};

export const INPUT_FORMATS = {
  text: "Text",
  macro: "Automaton: wfsa!",
  att: "Automaton: OpenFst",
  htk: "Automaton: HTK",
  sphinx: "Automaton: Sphinx",
  fsg: "Automaton: FSG",
};

export const MOST_TREES = 50;
/** A short link can unpack to far more than the editors should take. */
const MOST_LINK_BYTES = 2_000_000;

const FIELDS = {
  grammar: (value) => typeof value === "string",
  grammarFormat: (value) => Object.keys(GRAMMAR_FORMATS).includes(value),
  input: (value) => typeof value === "string",
  inputFormat: (value) => Object.keys(INPUT_FORMATS).includes(value),
  best: (value) => Number.isInteger(value) && value >= 1 && value <= MOST_TREES,
  conflicts: (value) => typeof value === "boolean",
};

export const isSame = (one, other) => Object.keys(FIELDS).every((field) => one[field] === other[field]);

/** The state as deflated JSON, in the base 64 of URLs. */
export async function pack(state) {
  const json = new Blob([JSON.stringify(state)]);
  if (json.size > MOST_LINK_BYTES) throw new Error("the texts are too long for a link");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate-raw"))).arrayBuffer();
  const letters = Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join("");
  return btoa(letters).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Fails unless the text is what `pack` makes of a state. */
export async function unpack(text) {
  const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (it) => it.charCodeAt(0));
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate-raw")).getReader();
  const chunks = [];
  let size = 0;
  for (let read = await reader.read(); !read.done; read = await reader.read()) {
    size += read.value.length;
    if (size > MOST_LINK_BYTES) throw new Error("the link unpacks to too much");
    chunks.push(read.value);
  }
  const carried = JSON.parse(await new Blob(chunks).text());
  const state = {};
  for (const [field, isValid] of Object.entries(FIELDS)) {
    if (!isValid(carried[field])) throw new Error(`the link has no valid ${field}`);
    state[field] = carried[field];
  }
  return state;
}
