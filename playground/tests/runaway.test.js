// Work that is too long or too large ends with a message, and the page lives on.

import assert from "node:assert/strict";
import { test } from "node:test";
import { link, open, settled, statusOf, textOf, type } from "./browser.js";

const CATALAN = 'S -> S S | "a";';

async function assertAnswersAgain(page) {
  await type(page, "grammar", `${CATALAN} // again`);
  await type(page, "input", "a a a a");
  assert.equal(await page.textContent("#count"), "5");
}

test("a runaway ends at the deadline, and the page responds meanwhile", async (t) => {
  const page = await open(t, link({ grammar: CATALAN, input: "a ".repeat(2000) }), { waits: false });
  await page.waitForSelector("#status:text('Working')");
  const worker = page.workers()[0] ?? (await page.waitForEvent("worker"));
  const ended = worker.waitForEvent("close");
  await page.click("#theme");
  assert.equal(await page.getAttribute("#theme", "aria-pressed"), "true");
  assert.equal(await statusOf(page), "Working…");

  await settled(page);
  assert.match(await page.textContent(".banner"), /Stopped after 5 seconds/);
  assert.match(await page.textContent("#grammar-problems"), /starts at S/);
  await ended;
  await assertAnswersAgain(page);
});

test("typing cancels the work under way", async (t) => {
  const page = await open(t, link({ grammar: CATALAN, input: "a ".repeat(2000) }), { waits: false });
  await page.waitForSelector("#status:text('Working')");
  await type(page, "input", "a a a");
  assert.equal(await page.textContent("#count"), "2");
  assert.equal(await textOf(page, "input"), "a a a");
});

test("a limit is named", async (t) => {
  const doublings = Array.from({ length: 40 }, (_, at) => `A${at} -> A${at + 1} A${at + 1};`);
  const page = await open(t, link({ grammar: `${doublings.join(" ")} A40 -> ();` }));
  assert.match(await page.textContent("#results"), /exceeds the limit tree-size/);
  assert.equal(await page.textContent("#count"), "1");
});

test("brackets that nest too deeply end with a message", async (t) => {
  const page = await open(
    t,
    link({ grammar: `struct P; S: u8 -> "a" { ${"(".repeat(50_000)}${")".repeat(50_000)} };` }),
  );
  assert.match(await page.textContent("main"), /nested too deeply/);
  await assertAnswersAgain(page);
});

test("a tree or an automaton that is too large to draw is still answered", async (t) => {
  const page = await open(t, link({ grammar: 'S -> S "a" | "a";', input: "a ".repeat(5000) }));
  assert.match(await page.textContent(".tree"), /Too large to draw/);
  await page.selectOption("#input-format", "macro");
  await settled(page);
  assert.equal(await page.textContent("#count"), "1");
  assert.match(await page.textContent("#automaton"), /0 of 5,000 arcs. This path does not fit/);
});
