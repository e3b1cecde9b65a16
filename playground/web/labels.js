// Numbers and names as they are shown. The worker uses this too, to lay out automata.

const FONT = '13px ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace';
const LONGEST_LABEL = 32;
const LONGEST_COUNT = 15;
const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";

const ruler = new OffscreenCanvas(1, 1).getContext("2d");
ruler.font = FONT;

/** In pixels, in the font that `style.css` gives to drawings. */
export const widthOf = (text) => ruler.measureText(text).width;

export function abridged(text, most = LONGEST_LABEL) {
  const letters = [...text.slice(0, 2 * most + 1)];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

function scientific(mantissa, exponent) {
  const power = String(exponent)
    .replace("-", "⁻")
    .replace(/\d/g, (digit) => SUPERSCRIPTS[digit]);
  return `${mantissa} × 10${power}`;
}

/** Four digits of a weight. It comes as a logarithm, since it may be far too small for a number. */
export function weightLabel({ ln }) {
  const log = ln / Math.LN10;
  if (log > -4 && log < 6) return String(Number(Math.exp(ln).toPrecision(4)));
  const [mantissa, carry] = (10 ** (log - Math.floor(log))).toExponential(3).split("e");
  return scientific(Number(mantissa), Math.floor(log) + Number(carry));
}

export function countLabel(digits) {
  if (digits === "infinite") return "∞";
  if (digits.length <= LONGEST_COUNT) return BigInt(digits).toLocaleString("en");
  const [mantissa, carry] = Number(`${digits[0]}.${digits.slice(1, 9)}`)
    .toExponential(3)
    .split("e");
  return scientific(Number(mantissa), digits.length - 1 + Number(carry));
}

export function shareLabel(share) {
  return share > 0 && share < 0.001 ? "<0.1%" : `${Number((100 * share).toFixed(1))}%`;
}

export const counted = (number, noun) => `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

export const sentence = (words) => (words.length ? abridged(words.join(" "), 400) : "ε");
