// A tree as linguists draw it, with its words on one line.
//
// Each node has a strip as wide as its label or its children's strips, whichever is more. No two strips of a
// level overlap, so no two labels do.

import { drawing, svg } from "../dom.js";
import { abridged, widthOf } from "../labels.js";

const ROW = 42;
const GAP = 14;
const MARGIN = 14;

/** A node that derives nothing gets an ε below it. Each node comes before its children. */
function outline(nodes) {
  const placed = nodes.map((node) => ({ ...node, children: [] }));
  for (const node of placed) placed[node.parent]?.children.push(node);
  for (const node of placed.filter((it) => it.rule !== null && it.children.length === 0)) {
    node.children.push({ label: "ε", rule: null, isEmpty: true, children: [] });
    placed.push(node.children[0]);
  }
  return placed;
}

function layOut(nodes) {
  const upwards = nodes.toReversed();
  for (const node of upwards) {
    node.text = abridged(node.label);
    node.below = node.children.reduce((sum, child) => sum + child.width, 0);
    node.width = Math.max(widthOf(node.text) + GAP, node.below);
  }
  Object.assign(nodes[0], { left: MARGIN, depth: 0 });
  for (const node of nodes) {
    let left = node.left + (node.width - node.below) / 2;
    for (const child of node.children) {
      Object.assign(child, { left, depth: node.depth + 1 });
      left += child.width;
    }
  }
  const deepest = Math.max(...nodes.map((node) => node.depth));
  for (const node of upwards) {
    const half = (widthOf(node.text) + GAP) / 2;
    const middle = node.children.length ? (node.children[0].x + node.children.at(-1).x) / 2 : node.left;
    node.x = Math.min(Math.max(middle, node.left + half), node.left + node.width - half);
    node.y = MARGIN + ROW * (node.rule === null ? deepest : node.depth);
  }
  return { width: nodes[0].width + 2 * MARGIN, height: deepest * ROW + 2 * MARGIN };
}

/** What tells a node from those of another tree over the same input. */
const keyOf = (node) => JSON.stringify([node.label, node.rule, node.start, node.end]);

/** The nodes that `best` lacks stand out. */
export function treeDrawing(tree, best) {
  const nodes = outline(tree.nodes);
  const size = layOut(nodes);
  const shared = new Set(best.nodes.map(keyOf));
  const differs = (node) => shared.size > 0 && !node.isEmpty && !shared.has(keyOf(node));

  const branches = nodes.flatMap((node) =>
    node.children.map((child) => {
      // A word may lie several rows down, and its branch drops straight to it.
      const d = `M${node.x} ${node.y + 10}L${child.x} ${node.y + ROW - 11}V${child.y - 11}`;
      return svg("path", { d, class: differs(node) ? "branch differs" : "branch" });
    }),
  );
  const labels = nodes.map((node) => {
    const kind = `${node.rule === null ? "word" : "symbol"}${differs(node) ? " differs" : ""}`;
    return svg(
      "text",
      { x: node.x, y: node.y, class: kind },
      node.text,
      svg("title", {}, abridged(node.rule ?? node.label, 400)),
    );
  });
  return drawing({ ...size, label: abridged(tree.brackets, 2000) }, branches, labels);
}
