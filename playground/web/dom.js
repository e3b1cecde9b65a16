// Elements from tags, attributes and children. A string among the children becomes a text node and is never
// parsed, which is why what a user types stays text. Nothing in the page assigns HTML.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== undefined) element.setAttribute(name, value);
  }
  element.append(...present(children));
  return element;
}

/** Flattens the children, and drops those that a condition left out. */
export const present = (children) => children.flat(Infinity).filter((child) => child);

export const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const byId = (id) => document.getElementById(id);

/** A drawing shrinks to its box down to this scale, and scrolls from there on. */
const LEAST_SCALE = 0.72;

export function drawing({ width, height, label }, ...children) {
  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, width, "aria-hidden": true }, children);
  picture.style.minWidth = `${width * LEAST_SCALE}px`;
  return html("div", { class: "drawing", role: "img", "aria-label": label, tabindex: 0 }, picture);
}
