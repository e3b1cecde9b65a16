// What helps to go on with a text: the words that may come next, and the nearest sentence.

import { html } from "../dom.js";
import { abridged, sentence, shareLabel } from "../labels.js";
import { remark } from "./forest.js";

const MOST_WORDS = 60;
const MOST_EDITS = 30;

/** A word in a place, with spaces where it would touch its neighbours. */
function spaced(word, text, { from, to }) {
  const space = (neighbour) => (neighbour === undefined || /\s/.test(neighbour) ? "" : " ");
  return space(text[from - 1]) + word + space(text[to]);
}

/** `edit(text, place)` changes the input. */
export function nextSection(outcome, text, edit) {
  const section = (title, body) => html("section", { id: "next" }, html("h3", {}, title), body);
  if (!outcome.value) return section("What may come next", remark(outcome));

  const { place, words, end } = outcome.value;
  const share = (value) => value !== null && html("small", {}, shareLabel(value));
  const chip = (word) => {
    const label = [html("span", {}, abridged(word.text)), share(word.share)];
    if (word.isToken) return html("span", { class: "chip", title: "a token" }, label);
    const click = () => edit(spaced(word.text, text, place), place);
    return html("button", { type: "button", class: "chip", click }, label);
  };
  const chips = words
    .toSorted((one, other) => other.share - one.share)
    .slice(0, MOST_WORDS)
    .map(chip);
  if (end !== 0) chips.push(html("span", { class: "chip end" }, html("span", {}, "the end"), share(end)));
  if (words.length > MOST_WORDS) chips.push(html("span", { class: "facts" }, `and ${words.length - MOST_WORDS} more`));

  const refused = text.slice(place.from, place.to);
  const title = refused ? ["What may stand in place of ", html("code", {}, abridged(refused))] : "What may come next";
  return section(title, html("div", { class: "chips" }, chips));
}

export function repairSection(outcome, edit) {
  const section = (...body) => html("section", { id: "repair" }, html("h3", {}, "The nearest sentence"), body);
  if (!outcome.value) return section(remark(outcome) ?? html("p", { class: "remark" }, "No edits lead to a sentence."));

  const { words, edits, isText } = outcome.value;
  const use = html("button", { type: "button", click: () => edit(words.join(" ")) }, "Use it");
  const items = edits.slice(0, MOST_EDITS).map((it) => html("li", {}, abridged(it, 200)));
  if (edits.length > MOST_EDITS) items.push(html("li", {}, `and ${edits.length - MOST_EDITS} more`));
  return section(
    html(
      "div",
      { class: "card repair" },
      html("p", {}, html("code", {}, sentence(words)), isText && use),
      html("ul", {}, items),
    ),
  );
}
