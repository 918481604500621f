import type { Theme } from "../bindings";

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");

export function applyTheme(theme: Theme): void {
  const paint = (): void => {
    const system = systemIsDark.matches ? "dark" : "light";
    document.documentElement.dataset.theme = theme === "system" ? system : theme;
  };
  systemIsDark.onchange = paint;
  paint();
}
