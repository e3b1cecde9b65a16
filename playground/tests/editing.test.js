// What happens as one types, pastes and clicks.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { pathOf } from "../examples/load.js";
import { link, open, settled, statusOf, textOf, textsOf, treesOf, type } from "./browser.js";

const marked = async (page, editor) => (await textsOf(page, `#${editor} .cm-lintRange`)).join("");
const problems = (page, editor) => page.textContent(`#${editor}-problems`);

test("a mistake is marked on its own token, also after letters of several bytes", async (t) => {
  const page = await open(t);
  for (const [grammar, token, message] of [
    ['S -> "😀é" Nuon; Noun -> "x";', "Nuon", /Nuon.*Noun/],
    ['S -> "😀" [-1];', "[-1]", /negative/],
    ['S -> "😀" ("a" | "b";', "(", /never closed/],
    ["S -> 'two words' 😀;", "'", /double quotes|expected/],
    ['token N = "[0-9"; S -> N;', '"[0-9"', /class/],
    ['#![lcfrs]\nS("a");', "lcfrs", /context-free/],
    ['include "rules.cfg";', '"rules.cfg"', /no files/],
  ]) {
    await type(page, "grammar", grammar);
    assert.equal(await statusOf(page), "The grammar has a mistake", grammar);
    assert.ok(
      (await marked(page, "grammar")).includes(token),
      `${grammar} has ${await marked(page, "grammar")} marked`,
    );
    assert.match(await problems(page, "grammar"), message);
  }
  await type(page, "grammar", 'S -> "I" "saw" "stars" "with" "telescopes";');
  assert.equal(await statusOf(page), "Accepted");
  assert.equal(await marked(page, "grammar"), "");
});

test("a mistake in a file format is marked on its line, and the list leads there", async (t) => {
  const page = await open(t, link({ grammar: "S -> 'é'\n  A -> 'b' [x]\n", grammarFormat: "nltk" }));
  assert.equal(await marked(page, "grammar"), "A -> 'b' [x]");
  await page.click("#grammar-problems button:text('line 2')");
  assert.equal(await page.evaluate(() => String(getSelection())), "A -> 'b' [x]");
});

test("a mistake in an automaton is marked", async (t) => {
  const page = await open(t, "#example=lattice");
  await type(page, "input", 'start 0; 0 -> 1: "two" [1/0]; final 1;');
  assert.equal(await statusOf(page), "The automaton has a mistake");
  assert.equal(await marked(page, "input"), "[1/0]");
});

test("the dangling else loses its conflict and a tree to a follow restriction", async (t) => {
  const page = await open(t, "#example=dangling-else");
  assert.equal(await marked(page, "grammar"), "Stat");
  await type(page, "grammar", (await textOf(page, "grammar")).replace('"then" Stat\n', '"then" Stat !"else"\n'));
  assert.match(await problems(page, "grammar"), /no conflicts/);
  const nearest = "(Stat if (Cond warm) then (Stat if (Cond dry) then (Stat go) else (Stat stay)))";
  assert.deepEqual(await treesOf(page), [{ tree: nearest, ln: 0 }]);
});

test("a typed parser that is ambiguous gets the macro's error, with its example", async (t) => {
  const page = await open(t, "#example=calculator");
  const grammar = await textOf(page, "grammar");
  await type(page, "grammar", grammar.replace("#[left(2)]", ""));
  assert.equal(await statusOf(page), "The grammar has a mistake");
  assert.match(await problems(page, "grammar"), /line 9.*Expr "\*" Expr has no precedence/);
  await type(page, "grammar", grammar.replace(/#\[(left|right).*?\]/g, ""));
  assert.match(await problems(page, "grammar"), /ambiguous: .* has two trees/);
});

test("a label names what is expected, and an error alternative is no part of the language", async (t) => {
  const grammar =
    'struct P; S -> "(" Item ")"; #[label("an item")] Item: u8 -> "a" { 1 } | "b" { 2 } | #[error] { 0 };';
  const page = await open(t, link({ grammar, input: "()" }));
  assert.equal(await statusOf(page), "Refused");
  assert.match(await page.textContent(".banner"), /expected an item/);
});

test("a lexer that calls Rust is checked, and said not to run", async (t) => {
  const page = await open(t, link({ grammar: 'skip "<" then close; S -> "a";', input: "<a" }));
  assert.equal(await statusOf(page), "No answer");
  assert.match(await page.textContent(".banner"), /cannot run here/);
});

test("a refused text has its place marked, and its repair can be used", async (t) => {
  const page = await open(t, "#example=repair");
  assert.equal(await marked(page, "input"), "false");
  assert.match(await page.textContent(".banner"), /column 17: found "false", expected "," or "\]"/);
  assert.deepEqual((await textsOf(page, "#next .chip span")).sort(), [",", "]"]);
  await page.click("#repair button");
  await page.waitForSelector("#status.good");
  assert.equal(await marked(page, "input"), "");
});

test("a sentence can be written from the next words, by keyboard", async (t) => {
  const page = await open(t, link({ grammar: 'S -> "good" ("day" [0.25] | "night" [0.75]) "!";', input: "goo" }));
  await page.focus("#next button");
  for (const text of ["good", "good night", "good night !"]) {
    await page.keyboard.press("Enter");
    await settled(page);
    assert.equal(await textOf(page, "input"), text);
  }
  assert.equal(await statusOf(page), "Accepted");
});

test("the chosen tree's path is the one that stands out", async (t) => {
  const page = await open(t, "#example=lattice");
  assert.deepEqual(await textsOf(page, ".arc.chosen"), ["two/0.4", "teas/0.3", "and/0.8", "four/0.4", "coffees"]);
  assert.deepEqual(await textsOf(page, ".arc.own"), ["to/0.6", "tease/0.7", "for/0.5"]);
  await page.locator(".tree input").nth(2).check();
  assert.deepEqual(await textsOf(page, ".arc.chosen"), ["two/0.4", "teas/0.3", "ε/0.01"]);
});

test("a sentence becomes an automaton, and comes back", async (t) => {
  const page = await open(t);
  const trees = await treesOf(page);
  await page.selectOption("#input-format", "macro");
  await settled(page);
  assert.equal(await page.locator(".arc.chosen").count(), 5);
  assert.deepEqual(await treesOf(page), trees);
  await page.selectOption("#input-format", "text");
  assert.equal(await textOf(page, "input"), "I saw stars with telescopes");
});

test("a text in another format is recognised", async (t) => {
  const page = await open(t, link({ grammar: "S -> 'a' S | 'a'", input: "a a" }));
  await page.click("button:text('Switch to NLTK')");
  await page.waitForSelector("#status.good");
  assert.equal(await page.inputValue("#grammar-format"), "nltk");
});

test("the formats that no example has are read", async (t) => {
  const file = (name) => readFileSync(pathOf(name), "utf8");
  const order = { grammar: file("order.grammar") };
  for (const state of [
    { grammar: file("../tests/twins/calculator.y"), grammarFormat: "yacc", input: "1 + 2" },
    { grammar: "S -> a S b | a b", grammarFormat: "cfpq", input: "a a b b" },
    { ...order, input: file("../tests/twins/order.fsg"), inputFormat: "fsg" },
    {
      grammar: 'S -> "read";',
      input: file("../../fuzz/seeds/sphinx/plain"),
      inputFormat: "sphinx",
    },
  ]) {
    const page = await open(t, link(state));
    assert.equal(await statusOf(page), "Accepted", state.input);
    await page.close();
  }
});

test("empty texts, an empty intersection and extreme weights are answered", async (t) => {
  const page = await open(t, link({ grammar: "" }));
  assert.equal(await statusOf(page), "The grammar has a mistake");
  await type(page, "grammar", "S -> () [1e-999];");
  assert.equal(await page.textContent("#total"), "1 × 10⁻⁹⁹⁹");
  await page.selectOption("#input-format", "macro");
  await type(page, "input", 'start p; p -> q: "a"; final q;');
  assert.equal(await statusOf(page), "Refused");
  assert.deepEqual(await textsOf(page, ".arc"), ["a"]);
});
