// The answer as a whole: one line that says how things stand, and the parts that have come.

import { byId, html, present } from "../dom.js";
import { automatonSection, figures, treeCards } from "./forest.js";
import { prose } from "./problems.js";
import { nextSection, repairSection } from "./text.js";

function statusOf({ grammar, input, verdict, failure }, isDone) {
  if (failure) return { kind: "warning", text: "Stopped" };
  if (grammar && !grammar.facts) return { kind: "error", text: "The grammar has a mistake" };
  if (input && !input.facts) return { kind: "error", text: "The automaton has a mistake" };
  if (!isDone) return { kind: "", text: "Working…" };
  if (verdict === "accepted") return { kind: "good", text: "Accepted" };
  return verdict.refused ? { kind: "error", text: "Refused" } : { kind: "warning", text: "No answer" };
}

export function showStatus({ kind, text }) {
  Object.assign(byId("status"), { className: `status ${kind}`, textContent: text });
}

export function showBanner(message) {
  byId("results").replaceChildren(banner("warning", message));
}

const banner = (kind, message) => message && html("p", { class: `banner ${kind}` }, prose(message));

/** `text` is the input that was asked about, and `edit(text, place)` changes it. */
export function showAnswer(answer, isDone, text, edit) {
  const results = byId("results");
  const { verdict, failure } = answer;
  showStatus(statusOf(answer, isDone));
  byId("answer").setAttribute("aria-busy", !isDone);

  // Between two keys a grammar is often broken. The last answer then stays, faded, so that the page does not jump.
  const hadFocus = results.contains(document.activeElement);
  results.inert = !verdict && !failure;
  if (results.inert) return;

  const automaton = answer.automaton && automatonSection(answer);
  const children = [
    banner("warning", failure),
    banner("warning", verdict?.unknown),
    banner("error", verdict?.refused?.message),
    verdict === "accepted" && figures(answer, isDone),
    automaton?.section,
    answer.trees?.value && treeCards(answer, automaton?.showPath),
    answer.repair && repairSection(answer.repair, edit),
    answer.next && nextSection(answer.next, text, edit),
  ];
  results.replaceChildren(...present(children));
  // Whoever has chosen a next word by keyboard can go on to choose another.
  if (hadFocus) (results.querySelector("#next button") ?? results).focus({ preventScroll: true });
}
