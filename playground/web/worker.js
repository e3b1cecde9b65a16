// Answers requests off the page's thread. Each gets a new instance of the module, so no memory piles up, and
// a trap spoils nothing. `src/host.rs` has the other side.

import { layOut } from "./layout.js";

function answer(module, request) {
  const bytes = new TextEncoder().encode(JSON.stringify(request));
  const known = {};
  const memory = (address, length) => new Uint8Array(instance.exports.memory.buffer, address >>> 0, length >>> 0);
  const send = (part) => {
    Object.assign(known, part);
    postMessage({ part });
  };
  const host = {
    write_request: (address) => memory(address, bytes.length).set(bytes),
    receive_part(address, length) {
      const part = JSON.parse(new TextDecoder().decode(memory(address, length)));
      if (part.automaton) {
        const { states, arcs } = known.input.facts;
        part.automaton = layOut(
          part.automaton,
          part.automaton.arcs.length < arcs || part.automaton.states.length < states,
        );
      }
      send(part);
    },
  };
  const instance = new WebAssembly.Instance(module, { host });
  try {
    instance.exports.run(bytes.length);
  } catch (error) {
    // A panic has sent its own message.
    known.failure ||
      send({ failure: `The work ran out of memory, or the text is nested too deeply (${error.message}).` });
  }
}

onmessage = ({ data }) => {
  answer(data.module, data.request);
  postMessage({ isDone: true });
};
