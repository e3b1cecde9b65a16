// A link holds the whole state, and what it carries stays text.

import assert from "node:assert/strict";
import { test } from "node:test";
import { link, open, settled, statusOf, textOf, treesOf, type } from "./browser.js";

async function stateOf(page) {
  return {
    texts: [await textOf(page, "grammar"), await textOf(page, "input")],
    settings: await Promise.all(["#grammar-format", "#input-format", "#best"].map((id) => page.inputValue(id))),
    conflicts: await page.isChecked("#conflicts"),
    trees: await treesOf(page),
  };
}

test("a copied link restores the state in another browser session", async (t) => {
  const page = await open(t);
  await page.selectOption("#grammar-format", "nltk");
  await page.selectOption("#input-format", "att");
  await page.fill("#best", "2");
  await page.check("#conflicts");
  await type(page, "grammar", "S -> S S [0.3] | '日本😀' [0.7]");
  await type(page, "input", "0 0 日本😀 0.5\n0");
  await page.click("#copy-link");
  await page.waitForSelector("#toast:text('copied')");

  const copied = new URL(await page.evaluate(() => navigator.clipboard.readText()));
  const restored = await stateOf(await open(t, copied.hash));
  assert.deepEqual(restored, await stateOf(page));
  assert.deepEqual([restored.settings, restored.conflicts, restored.trees.length], [["nltk", "att", "2"], true, 2]);
});

test("Back returns from an example to what was typed", async (t) => {
  const page = await open(t);
  await type(page, "input", "I saw I");
  await page.waitForURL(/#state=/);
  await page.selectOption("#example", "calculator");
  await settled(page);
  await page.goBack();
  await page.waitForSelector("#input :text('I saw I')");
});

test("a damaged link says so, and shows the first example", async (t) => {
  const whole = link({ grammar: 'S -> "a";' });
  const unfit = [{ best: 1e9 }, { grammar: 7 }, { inputFormat: "constructor" }, { input: " ".repeat(3e6) }];
  for (const hash of [
    whole.slice(0, -12),
    "#state=%%",
    "#example=none",
    ...unfit.map((it) => link({ grammar: "", ...it })),
  ]) {
    const page = await open(t, hash);
    assert.match(await page.textContent("#toast"), /damaged/, hash.slice(0, 80));
    assert.equal(await page.inputValue("#example"), "telescopes");
    await page.close();
  }
});

test("markup in a grammar, an input or a link is shown as text", async (t) => {
  const word = "</svg><mark>&amp;</mark>";
  const assertText = async (page, selectors) => {
    for (const selector of selectors) assert.ok((await page.textContent(selector)).includes(word), selector);
    assert.equal(await page.locator("mark").count(), 0);
  };
  const grammar = `S -> "${word}"+;`;

  const page = await open(t, link({ grammar, input: word }));
  await assertText(page, ["#grammar", "#input", ".tree svg", "#next"]);
  await page.click("#show-rust");
  await assertText(page, ["#rust-code"]);
  await page.keyboard.press("Escape");

  await type(page, "input", `${word}x`);
  assert.equal(await statusOf(page), "Refused");
  await assertText(page, [".banner", "#repair", "#next h3"]);

  await page.selectOption("#input-format", "macro");
  await type(page, "input", `start 0; 0 -> 1: "${word}"; final 1;`);
  await assertText(page, ["#automaton svg", ".legend"]);

  await type(page, "grammar", `#![unambiguous] S -> S S | "${word}";`);
  await page.hover("#grammar .cm-lintRange");
  await assertText(page, ["#grammar-problems", ".cm-tooltip"]);
});
