// A whole program that asks what the page asks.

const FORMATS = {
  nltk: "Nltk",
  fcfg: "Fcfg",
  jsgf: "Jsgf",
  yacc: "Yacc",
  cfpq: "Cfpq",
  att: "Att",
  htk: "Htk",
  sphinx: "Sphinx",
  fsg: "Fsg",
};

/** A raw string where one is needed, with more hashes than follow any quote in it. */
function literal(text) {
  if (!/["\\\n]/.test(text)) return `"${text}"`;
  const longest = (text.match(/"#*/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  const hashes = "#".repeat(longest);
  return `r${hashes}"${text}"${hashes}`;
}

/** The call of a macro. Indenting would change a string that spans lines, so such a text is left as it is. */
function call(name, text, facts) {
  const body = facts?.body ? text.slice(facts.body.from, facts.body.to).replace(/^ *\n/, "").trimEnd() : text;
  const hasOpenString = body.split("\n").some((line) => line.split('"').length % 2 === 0);
  return `semigram::${name}! {\n${facts?.body || hasOpenString ? body : body.replace(/^(?=.)/gm, "    ")}\n}`;
}

const read = (what, constant, format) =>
  `Reader::new().format(Format::${FORMATS[format]}).${what}(&Document::new(${constant}))?.build()?`;

/** `answer` has what the module found out about the two texts, if they have no mistakes. */
export function program(state, answer) {
  const facts = answer.grammar?.facts;
  const items = [];
  const steps = [];

  if (state.grammarFormat !== "macro") {
    items.push(`const RULES: &str = ${literal(state.grammar)};`);
    steps.push(`let grammar = ${read("grammar", "RULES", state.grammarFormat)};`);
  } else if (facts ? facts.parser : /\bstruct\s+\w+\s*;/.test(state.grammar)) {
    const parser = facts?.parser ?? state.grammar.match(/\bstruct\s+(\w+)\s*;/)[1];
    items.push(call("grammar", state.grammar, facts));
    if (state.inputFormat === "text" && facts?.takesTextAlone)
      steps.push(`println!("value: {:?}", ${parser}::parse(TEXT)?);`, "");
    steps.push(`let grammar = ${parser}::grammar();`);
  } else {
    items.push(`static GRAMMAR: semigram::Grammar = ${call("grammar", state.grammar, facts)};`);
    steps.push("let grammar = &GRAMMAR;");
  }

  if (state.inputFormat === "text") {
    items.push(`const TEXT: &str = ${literal(state.input)};`);
    steps.push("let forest = grammar.parse(TEXT)?;");
  } else if (state.inputFormat === "macro") {
    items.push(`static AUTOMATON: semigram::Wfsa = ${call("wfsa", state.input, answer.input?.facts)};`);
    steps.push("let forest = grammar.intersect(&AUTOMATON)?;");
  } else {
    items.push(`const ARCS: &str = ${literal(state.input)};`);
    steps.push(`let automaton = ${read("automaton", "ARCS", state.inputFormat)};`);
    steps.push("let forest = grammar.intersect(&automaton)?;");
  }

  steps.push(
    `for tree in forest.k_best(${state.best})? {`,
    '    println!("{} {tree}", tree.value::<Viterbi>());',
    "}",
    'println!("count: {}", forest.value::<Count>()?);',
    'println!("total: {}", forest.value::<Inside>()?);',
    "Ok(())",
  );
  const usesReader = state.grammarFormat in FORMATS || state.inputFormat in FORMATS;
  const uses = ["use semigram::semiring::{Count, Inside, Viterbi};"];
  if (usesReader) uses.push("use semigram::{Document, Format, Reader};");
  const body = steps.map((step) => step && `    ${step}`).join("\n");
  const main = `fn main() -> Result<(), semigram::Error> {\n${body}\n}`;
  return `${[uses.join("\n"), ...items, main].join("\n\n")}\n`;
}
