// Places for the states and arcs of an automaton, from left to right. This runs in the worker.

import dagre from "@dagrejs/dagre";
import { abridged, weightLabel, widthOf } from "./labels.js";

const STATE_HEIGHT = 30;
const LINE = 16;
/** The room that a state's loops take above it, without their labels. */
const LOOP_HEIGHT = 26;
const MARGIN = 10;

const isOne = (weight) => weight.ln === 0;

/**
 * Adds a `box` to each state, `points` and a `caption` to each arc, and the size of the whole.
 * Weights are left out of an excerpt, whose point is the words.
 */
export function layOut(automaton, isExcerpt) {
  const graph = new dagre.graphlib.Graph({ multigraph: true });
  graph.setGraph({ rankdir: "LR", nodesep: 14, edgesep: 10, ranksep: 24 });
  const suffix = (weight) => (isExcerpt || !weight || isOne(weight) ? "" : `/${weightLabel(weight)}`);

  for (const arc of automaton.arcs) arc.caption = { word: abridged(arc.label), weight: suffix(arc.weight) };
  const captionWidth = (arc) => widthOf(arc.caption.word + arc.caption.weight) + 4;
  const loopsOf = (state) => automaton.arcs.filter((arc) => arc.source === state.index && arc.target === state.index);

  for (const state of automaton.states) {
    state.caption = { word: abridged(state.name), weight: suffix(state.finalWeight) };
    state.box = { width: Math.max(STATE_HEIGHT, captionWidth(state) + 14), height: STATE_HEIGHT };
    const loops = loopsOf(state);
    // The layout centres a node, so the room for its loops is kept below it too.
    const room = loops.length ? LOOP_HEIGHT + loops.length * LINE : 0;
    const width = Math.max(state.box.width, ...loops.map(captionWidth));
    graph.setNode(String(state.index), { width, height: STATE_HEIGHT + 2 * room });
  }
  const links = automaton.arcs.filter((arc) => arc.source !== arc.target);
  const edgeOf = (arc) => ({ v: String(arc.source), w: String(arc.target), name: String(arc.index) });
  for (const arc of links) graph.setEdge(edgeOf(arc), { width: captionWidth(arc), height: LINE, labelpos: "c" });
  if (automaton.states.length) dagre.layout(graph);

  for (const state of automaton.states) {
    const { x, y } = graph.node(String(state.index));
    Object.assign(state.box, { x, y });
    for (const [at, loop] of loopsOf(state).entries()) {
      Object.assign(loop.caption, { x, y: y - STATE_HEIGHT / 2 - LOOP_HEIGHT - (at + 0.4) * LINE });
    }
  }
  for (const arc of links) {
    const { x, y, points } = graph.edge(edgeOf(arc));
    // The arc runs level under its caption, so that it does not cross the letters.
    const half = Math.sign(points.at(-1).x - points[0].x) * (captionWidth(arc) / 2 - 10);
    const level =
      captionWidth(arc) > 24
        ? [
            { x: x - half, y },
            { x: x + half, y },
          ]
        : [{ x, y }];
    arc.points = points.slice(1, -1).flatMap((point) => (point.x === x ? level : [{ x: point.x, y: point.y }]));
    Object.assign(arc.caption, { x, y: y - LINE / 2 - 1 });
  }
  for (const state of automaton.states) state.startCaption = suffix(state.startWeight).slice(1);
  return { ...automaton, isExcerpt, bounds: boundsOf(automaton, captionWidth) };
}

function boundsOf({ states, arcs }, captionWidth) {
  const arrowWidth = (state) => (state.startWeight ? 20 + widthOf(state.startCaption) : 0);
  const boxes = [
    ...states.map((it) => ({ ...it.box, x: it.box.x - arrowWidth(it) / 2, width: it.box.width + arrowWidth(it) })),
    ...arcs.map((arc) => ({ ...arc.caption, width: captionWidth(arc), height: LINE })),
    ...arcs.flatMap((arc) => arc.points ?? []).map((point) => ({ ...point, width: 0, height: 0 })),
  ];
  const left = Math.min(...boxes.map((box) => box.x - box.width / 2)) - MARGIN;
  const top = Math.min(...boxes.map((box) => box.y - box.height / 2)) - MARGIN;
  const right = Math.max(...boxes.map((box) => box.x + box.width / 2)) + MARGIN;
  const bottom = Math.max(...boxes.map((box) => box.y + box.height / 2)) + MARGIN;
  return { left, top, width: right - left, height: bottom - top };
}
