// The built page in a real browser, for the tests of one file.

import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, before } from "node:test";
import { deflateRawSync } from "node:zlib";
import { chromium } from "playwright-core";
import { serve } from "../server.js";

function findBrowser() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const candidates = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  return process.env.CHROMIUM ?? candidates.find(existsSync) ?? assert.fail("install Chromium, or set CHROMIUM");
}

let browser;
let site;

before(async () => {
  site = await serve(0);
  browser = await chromium.launch({ executablePath: findBrowser(), args: ["--disable-quic"] });
});

after(async () => {
  await browser?.close();
  site?.server.close();
});

export const settled = (page) => page.waitForSelector("#answer[aria-busy=false]");

/** Opens the page. The test fails if the page throws, breaks its own policy, or asks for a file elsewhere. */
export async function open(test, hash = "", { waits = true, ...options } = {}) {
  const permissions = ["clipboard-read", "clipboard-write"];
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, permissions, ...options });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.stack));
  page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
  context.on("request", (request) => request.url().startsWith(site.url) || faults.push(request.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(site.url + hash);
  if (waits) await settled(page);
  return page;
}

/** A link to a state, made without the page's code. */
export function link(state) {
  const whole = { grammarFormat: "macro", input: "", inputFormat: "text", best: 3, conflicts: false, ...state };
  return `#state=${deflateRawSync(JSON.stringify(whole)).toString("base64url")}`;
}

/** Replaces the text of the editor `grammar` or `input`. */
export async function type(page, editor, text) {
  await page.focus(`#${editor} .cm-content`);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
  await page.waitForSelector("#answer[aria-busy=true]");
  await settled(page);
}

/** An editor holds only the lines in view, so this is for short texts. */
export const textOf = async (page, editor) => (await page.locator(`#${editor} .cm-line`).allTextContents()).join("\n");

export const textsOf = (page, selector) => page.locator(selector).allTextContents();

export const treesOf = (page) =>
  page.$$eval(".tree", (cards) =>
    cards.map(({ dataset }) => ({ tree: dataset.brackets, ln: Number(dataset.lnWeight) })),
  );

export const statusOf = (page) => page.textContent("#status");
