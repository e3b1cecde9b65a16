// Light or dark: the system's, until the button chooses the other.

const KEY = "semigram-theme";
const system = matchMedia("(prefers-color-scheme: dark)");

/** A browser may forbid storage, and then the choice lasts for this visit. */
function storage(use) {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function connectTheme(button) {
  let chosen = storage((it) => it.getItem(KEY));
  const isDark = () => (chosen ? chosen === "dark" : system.matches);
  const apply = () => {
    document.documentElement.style.colorScheme = isDark() ? "dark" : "light";
    button.setAttribute("aria-pressed", isDark());
  };
  button.addEventListener("click", () => {
    chosen = isDark() ? "light" : "dark";
    storage((it) => it.setItem(KEY, chosen));
    apply();
  });
  system.addEventListener("change", apply);
  apply();
}
