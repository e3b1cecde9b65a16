// A text editor with marks in place. Tab is left to the browser, so the keyboard is never trapped.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { colours } from "./colours.js";

export class Editor {
  #view;
  #extensions;
  #colours = new Compartment();

  /** Without `onChange` it is read-only. */
  constructor(parent, label, onChange) {
    this.#extensions = [
      lineNumbers(),
      history(),
      highlightSpecialChars(),
      keymap.of([...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: 0 }),
      EditorState.readOnly.of(!onChange),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
    ];
    this.#view = new EditorView({ parent });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  /** Starts anew, with no marks and nothing to undo. It does not count as a change. */
  load(text, format) {
    const extensions = [this.#extensions, this.#colours.of(colours(format))];
    this.#view.setState(EditorState.create({ doc: text, extensions }));
  }

  setFormat(format) {
    this.#view.dispatch({ effects: this.#colours.reconfigure(colours(format)) });
  }

  /** An edit that can be undone. Without a place it replaces the whole text. */
  replace(text, { from, to } = { from: 0, to: this.#view.state.doc.length }) {
    const changes = this.#view.state.changes({ from, to, insert: text });
    this.#view.dispatch({ changes, selection: { anchor: changes.mapPos(to, 1) }, scrollIntoView: true });
  }

  mark(marks) {
    const placed = marks.filter((mark) => mark.place);
    const diagnostics = placed.map(({ place, level, message }) => ({ ...place, severity: level, message }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  select({ from, to }) {
    const within = (position) => Math.min(position, this.#view.state.doc.length);
    this.#view.dispatch({ selection: { anchor: within(from), head: within(to) }, scrollIntoView: true });
    this.#view.focus();
  }

  lineAt(position) {
    return this.#view.state.doc.lineAt(position).number;
  }
}
