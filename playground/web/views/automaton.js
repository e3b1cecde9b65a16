// An automaton that the worker has laid out, with two paths on it: a tree's, and the automaton's own best.

import { drawing, svg } from "../dom.js";

const HEAD = 7;
const LOOP_RISE = 32;

/** Where the ray from a state's centre to a point leaves the state, whose ends are half circles. */
function rim({ x, y, width, height }, toward, gap) {
  const radius = height / 2;
  const reach = width / 2 - radius;
  const centre = x + Math.max(-reach, Math.min(reach, toward.x - x));
  const scale = (radius + gap) / Math.hypot(toward.x - centre, toward.y - y);
  return { x: centre + (toward.x - centre) * scale, y: y + (toward.y - y) * scale };
}

function arrowHead(tip, from) {
  const angle = (Math.atan2(tip.y - from.y, tip.x - from.x) * 180) / Math.PI;
  const transform = `translate(${tip.x} ${tip.y}) rotate(${angle})`;
  return svg("path", { class: "head", d: `M1 0L${-HEAD} -3.5V3.5z`, transform });
}

/** A curve through the points that runs level at each inner one. */
function curve(points) {
  const handle = (at, toward) => {
    const point = points[at];
    const isEnd = at === 0 || at === points.length - 1;
    return isEnd ? point : { x: point.x + (toward.x - point.x) * 0.6, y: point.y };
  };
  let d = `M${points[0].x} ${points[0].y}`;
  for (let at = 1; at < points.length; at++) {
    const first = handle(at - 1, points[at]);
    const second = handle(at, points[at - 1]);
    d += `C${first.x} ${first.y} ${second.x} ${second.y} ${points[at].x} ${points[at].y}`;
  }
  const [before, tip] = points.slice(-2);
  const tail = { x: before.x + (tip.x - before.x) * 0.3, y: before.y };
  return [svg("path", { class: "line", d }), arrowHead(tip, tail)];
}

function link(arc, source, target) {
  return curve([rim(source, arc.points[0], 0), ...arc.points, rim(target, arc.points.at(-1), 2)]);
}

function loop({ x, y, height }) {
  const top = y - height / 2;
  const d = `M${x - 7} ${top + 1}C${x - 24} ${top - LOOP_RISE} ${x + 24} ${top - LOOP_RISE} ${x + 7} ${top}`;
  return [svg("path", { class: "line", d }), arrowHead({ x: x + 7, y: top }, { x: x + 15, y: top - 20 })];
}

const caption = ({ word, weight }, { x, y }) => svg("text", { x, y }, word, svg("tspan", { class: "weight" }, weight));

function stateShape({ box, finalWeight, startWeight, startCaption, caption: text }, kind) {
  const outline = (inset) => {
    const height = box.height - 2 * inset;
    const width = box.width - 2 * inset;
    return svg("rect", { x: box.x - width / 2, y: box.y - height / 2, width, height, rx: height / 2 });
  };
  const tip = { x: box.x - box.width / 2 - 2, y: box.y };
  const entry = startWeight && [
    svg("path", { class: "line", d: `M${tip.x - 16} ${tip.y}H${tip.x}` }),
    arrowHead(tip, { x: tip.x - 1, y: tip.y }),
    svg("text", { class: "weight entry", x: tip.x - 18, y: tip.y }, startCaption),
  ];
  return svg("g", { class: `state ${kind}` }, entry, outline(0), finalWeight && outline(3), caption(text, box));
}

/** `path` has the indices of the chosen tree's arcs. */
export function automatonDrawing({ states, arcs, ownBest, bounds }, path, label) {
  const boxes = new Map(states.map((state) => [state.index, state.box]));
  const chosen = new Set(path);
  const own = new Set(ownBest?.arcs);
  const kindOf = (arc) => (chosen.has(arc.index) ? "chosen" : own.has(arc.index) ? "own" : "other");
  const visited = new Set(arcs.filter((arc) => chosen.has(arc.index)).flatMap((arc) => [arc.source, arc.target]));

  // The loops of a state share one line, so the chosen one is drawn last.
  const order = ["other", "own", "chosen"];
  const shapes = arcs
    .toSorted((one, other) => order.indexOf(kindOf(one)) - order.indexOf(kindOf(other)))
    .map((arc) => {
      const source = boxes.get(arc.source);
      const line = arc.points ? link(arc, source, boxes.get(arc.target)) : loop(source);
      return svg("g", { class: `arc ${kindOf(arc)}`, "data-arc": arc.index }, line, caption(arc.caption, arc.caption));
    });
  const circles = states.map((state) => stateShape(state, visited.has(state.index) ? "chosen" : "other"));
  return drawing(
    { ...bounds, label },
    svg("g", { transform: `translate(${-bounds.left} ${-bounds.top})` }, shapes, circles),
  );
}
