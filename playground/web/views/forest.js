// What an accepted input has: its count and total, its best trees, and their paths through the automaton.

import { html, present } from "../dom.js";
import { abridged, countLabel, counted, sentence, shareLabel, weightLabel } from "../labels.js";
import { automatonDrawing } from "./automaton.js";
import { prose } from "./problems.js";
import { treeDrawing } from "./tree.js";

/** Past so many nodes in all, trees are given in brackets, since drawing them would hold up the page. */
const MOST_DRAWN_NODES = 3000;

/** Why a question has no value, if it was answered so. */
export function remark(outcome) {
  const cause = outcome?.diverges ?? outcome?.error;
  return cause && html("p", { class: "remark" }, prose(cause));
}

function figure(id, title, outcome, isDone, label) {
  let text = isDone ? "not found" : "…";
  if (outcome?.diverges) text = "diverges";
  else if (outcome?.value) text = label(outcome.value);
  const exact = outcome?.value?.text ?? outcome?.value;
  return html("div", {}, html("dt", {}, title), html("dd", { id, title: exact, "data-ln": outcome?.value?.ln }, text));
}

export function figures({ count, total, trees }, isDone) {
  const best = trees?.value ? { value: trees.value[0].weight } : trees;
  return [
    html(
      "dl",
      { class: "figures" },
      figure("count", "Trees", count, isDone, countLabel),
      figure("total", "Total weight", total, isDone, weightLabel),
      figure("best-weight", "Best weight", best, isDone, weightLabel),
    ),
    [count, total, trees].map(remark),
  ];
}

/** The section of the automaton, and a function that shows the path of the tree with some index on it. */
export function automatonSection({ automaton, input, trees }) {
  const section = html("section", { id: "automaton", class: "card", "aria-label": "The automaton" });
  const key = (kind, title, words) =>
    html("div", { class: kind }, html("dt", {}, title), html("dd", {}, sentence(words)));
  const showPath = (at) => {
    const tree = trees?.value?.[at];
    const drawn = new Set(automaton.arcs.map((arc) => arc.index));
    const { ownBest } = automaton;
    const differs = ownBest && String(ownBest.arcs) !== String(tree?.path);
    const children = [
      html(
        "dl",
        { class: "legend" },
        tree && key("chosen", `Path of tree ${at + 1}`, tree.words),
        differs && key("own", "Best without the grammar", ownBest.words),
      ),
      automaton.states.length > 0 && automatonDrawing(automaton, tree?.path, "The automaton, with these paths"),
      automaton.isExcerpt &&
        html(
          "p",
          { class: "facts" },
          `Only the best paths are drawn, without weights: ${drawn.size} of ${counted(input.facts.arcs, "arc")}.`,
          tree?.path.some((arc) => !drawn.has(arc)) && " This path does not fit.",
        ),
    ];
    section.replaceChildren(...present(children));
  };
  showPath(0);
  return { section, showPath };
}

/** With `showPath`, each tree can be chosen. */
export function treeCards({ trees, total }, showPath) {
  let drawnNodes = 0;
  const cards = trees.value.map((tree, at) => {
    const share = total?.value && Math.min(1, Math.exp(tree.weight.ln - total.value.ln));
    const title = html("strong", {}, `Tree ${at + 1}`);
    const radio = { type: "radio", name: "path", checked: at === 0 ? "" : undefined, change: () => showPath(at) };
    drawnNodes += tree.nodes.length;
    const isDrawn = tree.nodes.length > 0 && drawnNodes <= MOST_DRAWN_NODES;
    return html(
      "li",
      { class: "card tree", "data-brackets": tree.brackets, "data-ln-weight": tree.weight.ln },
      html(
        "header",
        {},
        showPath ? html("label", { title: "Show its path" }, html("input", radio), title) : title,
        html("span", { class: "amount", title: tree.weight.text }, "weight ", weightLabel(tree.weight)),
        total?.value &&
          html("span", { class: "share", title: "its share of the total weight" }, meter(share), shareLabel(share)),
      ),
      isDrawn
        ? treeDrawing(tree, trees.value[0])
        : html("pre", { tabindex: 0 }, "Too large to draw:\n", abridged(tree.brackets, 5000)),
    );
  });
  const list = html("ol", { class: "trees" }, cards);
  const widths = [...list.querySelectorAll("svg")].map((picture) => Number(picture.getAttribute("width")));
  list.style.setProperty("--widest", `${Math.max(0, ...widths)}px`);

  const isRepeated = new Set(trees.value.map((tree) => tree.brackets)).size < cards.length;
  const notes = present([
    list.querySelector(".differs") && [
      html("span", { class: "differs" }, "Colour"),
      " marks what differs from tree 1. ",
    ],
    isRepeated && showPath && "Trees that look alike take different paths.",
  ]);
  return [list, notes.length > 0 && html("p", { class: "facts" }, notes)];
}

function meter(share) {
  const fill = html("span", {});
  fill.style.width = `${100 * share}%`;
  return html("span", { class: "meter" }, fill);
}
