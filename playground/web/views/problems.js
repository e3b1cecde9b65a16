// What stands under an editor: its mistakes, each a way to its place, or a line of facts.

import { html, present } from "../dom.js";
import { abridged, counted } from "../labels.js";

const LONGEST_MESSAGE = 4000;

/** Messages put code between backticks. */
function withCode(line) {
  const pieces = line.split("`");
  return pieces.length % 2 ? pieces.map((piece, at) => (at % 2 ? html("code", {}, piece) : piece)) : line;
}

/** A message of the library. Its indented lines are examples, and stand apart. */
export function prose(message) {
  const lines = abridged(message, LONGEST_MESSAGE).split("\n");
  return lines.map((line) =>
    html("span", { class: line.startsWith(" ") ? "row example" : "row" }, withCode(line.trim())),
  );
}

function problem(editor, { level, message, place }) {
  const select = () => editor.select(place);
  return html(
    "li",
    { class: level },
    html("strong", {}, level),
    place && html("button", { type: "button", class: "link", click: select }, `line ${editor.lineAt(place.from)}`),
    html("p", {}, prose(message)),
  );
}

/** `suggestion` is the name of another format, with what choosing it does. */
export function showProblems(container, editor, { marks, facts, suggestion }) {
  editor.mark(marks);
  const children = [
    suggestion &&
      html(
        "p",
        { class: "facts" },
        `This text has no mistakes as ${suggestion.name}. `,
        html("button", { type: "button", class: "link", click: suggestion.choose }, `Switch to ${suggestion.name}`),
      ),
    marks.length > 0 &&
      html(
        "ul",
        { tabindex: 0 },
        marks.map((mark) => problem(editor, mark)),
      ),
    facts && html("p", { class: "facts" }, facts),
  ];
  container.replaceChildren(...present(children));
}

export function grammarFacts({ grammar: { facts }, conflicts }) {
  if (!facts) return undefined;
  const parts = [
    `starts at ${abridged(facts.start)}`,
    counted(facts.nonterminals, "nonterminal"),
    counted(facts.terminals, "terminal"),
  ];
  if (conflicts?.length === 0) parts.push("no conflicts, so it is unambiguous");
  if (facts.parser) parts.push("actions are not run here");
  return parts.join(" · ");
}

export function automatonFacts({ facts }) {
  return facts && `${counted(facts.states, "state")} · ${counted(facts.arcs, "arc")}`;
}
