// One request at a time, in a worker, under a deadline. WebAssembly cannot be interrupted, so work that is
// overdue or no longer wanted is ended with its worker.

const DEADLINE_SECONDS = 5;
/** An answer that takes longer is shown part by part. */
const PATIENCE_MS = 200;

export class Runner {
  #module;
  #worker;
  #timers = [];
  #isBusy = false;

  constructor(module) {
    this.#module = module;
  }

  /** Calls `show(answer, isDone)` with the parts that have come, at least once, unless it is cancelled. */
  run(request, show) {
    this.cancel();
    const answer = {};
    let isLate = false;
    const fail = (failure) => {
      this.cancel();
      show({ ...answer, failure }, true);
    };

    this.#worker ??= new Worker("worker.js", { type: "module" });
    this.#worker.onerror = (event) => fail(`The worker failed: ${event.message ?? "its script could not be loaded"}.`);
    this.#worker.onmessage = ({ data: { part, isDone = false } }) => {
      Object.assign(answer, part);
      if (isDone) this.#rest();
      if (isDone || isLate) show(answer, isDone);
    };
    this.#timers = [
      setTimeout(() => {
        isLate = true;
        show(answer, false);
      }, PATIENCE_MS),
      setTimeout(
        () => fail(`Stopped after ${DEADLINE_SECONDS} seconds. Try a shorter input, or the command line.`),
        1000 * DEADLINE_SECONDS,
      ),
    ];
    this.#isBusy = true;
    this.#worker.postMessage({ module: this.#module, request });
  }

  cancel() {
    if (this.#isBusy) {
      this.#worker.onmessage = null;
      this.#worker.terminate();
      this.#worker = undefined;
    }
    this.#rest();
  }

  #rest() {
    this.#isBusy = false;
    for (const timer of this.#timers) clearTimeout(timer);
  }
}
