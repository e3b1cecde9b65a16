// Each example gives what the command line gives, and what its own Rust prints. SEMIGRAM names the command.
//
// The command reads no macros, so each text in their syntax has a twin in a file format, of the same name.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, parse } from "node:path";
import { test } from "node:test";
import { examples, pathOf } from "../examples/load.js";
import { link, open, statusOf, textsOf, treesOf } from "./browser.js";

const TWINS = pathOf("../tests/twins");
const CHECKOUT = pathOf("../..");

function fileFor(name, format) {
  if (format !== "macro") return pathOf(name);
  const isAutomaton = (file) => /\.(wfsa|att|fsg)$/.test(file);
  const isTwin = (file) => parse(file).name === parse(name).name && isAutomaton(file) === isAutomaton(name);
  return join(TWINS, readdirSync(TWINS).find(isTwin));
}

const command = (words, input) => spawnSync(process.env.SEMIGRAM, words, { input, encoding: "utf8" });

function json(words, input) {
  const { status, stdout, stderr } = command([...words, "--json"], input);
  assert.equal(status, 0, stderr);
  return JSON.parse(stdout);
}

const assertClose = (found, wanted, tolerance = 1e-9) =>
  assert.ok(Math.abs(found - wanted) < tolerance, `${found} is not ${wanted}`);

async function assertSameForest(page, wanted) {
  assert.equal(await page.getAttribute("#count", "title"), wanted.count);
  if (wanted.ln_inside === "diverges") assert.equal(await page.textContent("#total"), "diverges");
  else assertClose(Number(await page.getAttribute("#total", "data-ln")), wanted.ln_inside);

  const trees = await treesOf(page);
  assert.equal(trees.length, wanted.best.length);
  for (const [at, { tree, ln }] of trees.entries()) {
    assert.equal(tree, wanted.best[at].tree);
    assertClose(ln, wanted.best[at].ln_weight);
    const words = await page
      .locator(".tree")
      .nth(at)
      .locator("text.word")
      .evaluateAll((all) => all.map((it) => it.firstChild.data));
    assert.deepEqual(
      words.filter((word) => word !== "ε"),
      wanted.best[at].words,
    );
  }
}

async function assertSameNextWords(page, wanted) {
  const chips = await page.$$eval("#next .chip", (all) =>
    all.map((chip) => [...chip.children].map((it) => it.textContent)),
  );
  const shares = wanted.end === 0 ? wanted.next : { ...wanted.next, "the end": wanted.end };
  assert.deepEqual(chips.map(([word]) => word).sort(), Object.keys(shares).sort());
  for (const [word, share] of chips) {
    if (shares[word] === null) assert.equal(share, undefined);
    else assertClose(parseFloat(share), 100 * shares[word], 0.051);
  }
}

for (const example of examples) {
  test(`${example.id} gives the command line's answer`, async (t) => {
    const page = await open(t, `#example=${example.id}`);
    const grammar = fileFor(example.grammar, example.grammarFormat);
    const questions = ["--count", "--inside", "--best", String(example.state.best)];
    // The command splits a line at white space.
    const line = `${example.text?.replace(/[()]/g, " $& ")}\n`;
    const wanted = example.automaton
      ? json(["intersect", grammar, fileFor(example.automaton, example.inputFormat), ...questions])
      : json(["parse", grammar, ...questions], line);

    assert.equal(await statusOf(page), wanted.accepted ? "Accepted" : "Refused");
    if (!wanted.accepted) {
      assert.equal(await page.textContent("#repair p code"), json(["repair", grammar], line).words.join(" "));
    } else {
      await assertSameForest(page, wanted);
      if (example.text) await assertSameNextWords(page, json(["next", grammar], line));
    }

    const problems = await textsOf(page, ".problems li .row:first-child");
    if (!example.conflicts) return assert.deepEqual(problems, []);
    assert.equal(problems.length, 1);
    assert.ok(command(["check", grammar, "--unambiguous"]).stderr.replaceAll("`", "").includes(problems[0]));
  });
}

test("the Rust of each example prints the page's trees", async (t) => {
  const crate = mkdtempSync(join(tmpdir(), "playground-"));
  t.after(() => rmSync(crate, { recursive: true }));
  mkdirSync(join(crate, "src/bin"), { recursive: true });
  copyFileSync(join(CHECKOUT, "Cargo.lock"), join(crate, "Cargo.lock"));
  const dependency = `semigram.path = ${JSON.stringify(CHECKOUT)}`;
  // The profile is the checkout's, so that the library is not built again.
  const profile = '[profile.dev]\ndebug = "line-tables-only"';
  writeFileSync(
    join(crate, "Cargo.toml"),
    `[package]\nname = "pasted"\nedition = "2024"\n[dependencies]\n${dependency}\n${profile}\n`,
  );

  const cases = [
    ...examples.map(({ id }) => ({ id, hash: `#example=${id}` })),
    { id: "quotes", hash: link({ grammar: `S -> '"#' '\\'`, grammarFormat: "nltk", input: '"# \\' }) },
    {
      id: "whole-call",
      hash: link({ grammar: 'static G: Grammar = grammar! {\n  S -> "é"; // last\n};', input: "é" }),
    },
  ];
  for (const { id, hash } of cases) {
    const page = await open(t, hash);
    await page.click("#show-rust");
    await page.click("#copy-rust");
    await page.waitForSelector("#copy-rust:text('Copied')");
    writeFileSync(join(crate, `src/bin/${id}.rs`), await page.evaluate(() => navigator.clipboard.readText()));

    const env = { ...process.env, CARGO_TARGET_DIR: join(parse(process.env.SEMIGRAM).dir, "..") };
    const { stdout, stderr } = spawnSync("cargo", ["run", "--quiet", "--bin", id], {
      cwd: crate,
      env,
      encoding: "utf8",
    });
    assert.doesNotMatch(stderr, /^(warning|error)/m, id);
    const printed = [...stdout.matchAll(/^\S+ (\(.*)$/gm)].map((found) => found[1]);
    assert.deepEqual(
      printed,
      (await treesOf(page)).map(({ tree }) => tree),
      id,
    );
    if (id === "repair") assert.match(stderr, /^Error: .*false/);
    else assert.notEqual(printed.length, 0, id);
    if (id === "calculator") assert.match(stdout, /^value: 9.0$/m);
    await page.close();
  }
});
