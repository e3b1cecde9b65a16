// Every example in light, in dark and on a phone's width. The screenshots go to `screenshots`, to be looked at.

import assert from "node:assert/strict";
import { test } from "node:test";
import axe from "axe-core";
import { examples, pathOf } from "../examples/load.js";
import { open, settled, textOf } from "./browser.js";

const LOOKS = {
  light: { colorScheme: "light" },
  dark: { colorScheme: "dark" },
  phone: { colorScheme: "light", viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true },
};

async function assertAccessible(page, name) {
  const { violations } = await page.evaluate(() => window.axe.run());
  const found = violations.map(({ id, nodes }) => `${id}: ${nodes.map((node) => node.target).join(", ")}`);
  assert.deepEqual(found, [], name);
}

for (const [look, options] of Object.entries(LOOKS)) {
  test(`${look}: no example is wider than the screen, or breaks a rule of accessibility`, async (t) => {
    const page = await open(t, "", options);
    await page.evaluate(axe.source);
    for (const { id } of examples) {
      await page.selectOption("#example", id);
      await settled(page);
      await page.screenshot({
        path: pathOf(`../screenshots/${look}-${id}.png`),
        fullPage: true,
        animations: "disabled",
      });
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), page.viewportSize().width, id);
      await assertAccessible(page, id);
    }
    await page.click("#show-rust");
    await page.screenshot({ path: pathOf(`../screenshots/${look}-rust.png`) });
    await assertAccessible(page, "the Rust");
  });
}

test("the picture for the README shows two whole trees", async (t) => {
  const page = await open(t, "#example=lattice", { viewport: { width: 1240, height: 760 }, deviceScaleFactor: 1.5 });
  await page.fill("#best", "2");
  await page.locator("#best").blur();
  await settled(page);
  const clip = { x: 0, y: 0, width: 1240, height: 668 };
  await page.screenshot({ path: pathOf("../screenshots/readme.png"), clip, animations: "disabled" });
  const { y, height } = await page.locator(".tree").nth(1).boundingBox();
  assert.ok(y + height < clip.height);
});

test("the theme follows the system until it is chosen, and the choice is kept", async (t) => {
  const page = await open(t, "", LOOKS.dark);
  const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  const dark = await background();
  await page.click("#theme");
  const light = await background();
  assert.notEqual(light, dark);
  await page.reload();
  await settled(page);
  assert.equal(await background(), light);
});

test("Tab reaches every control, and passes through the editors", async (t) => {
  const page = await open(t, "#example=lattice");
  const grammar = await textOf(page, "grammar");
  const reached = [];
  for (let presses = 0; presses < 14; presses++) {
    await page.keyboard.press("Tab");
    reached.push(
      await page.evaluate(() => document.activeElement.closest("[id]")?.id ?? document.activeElement.localName),
    );
  }
  const bar = ["example", "show-rust", "copy-link", "theme"];
  const sources = ["grammar-format", "conflicts", "grammar", "input-format", "input", "summary"];
  assert.deepEqual(reached, [...bar, ...sources, "best", "automaton", "results", "results"]);
  assert.equal(await textOf(page, "grammar"), grammar);
});
