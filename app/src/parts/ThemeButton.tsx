import { type ReactNode, useLayoutEffect, useState } from "react";
import { remembered } from "../route";

/** The system's theme holds until the visitor picks the other. */
export function ThemeButton(): ReactNode {
  const [chosen, setChosen] = useState(remembered.get("theme"));
  useLayoutEffect(() => void (document.documentElement.dataset.theme = chosen), [chosen]);

  function toggle(): void {
    const dark = chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    remembered.set("theme", dark ? "light" : "dark");
    setChosen(dark ? "light" : "dark");
  }
  return (
    <button type="button" className="icon" aria-label="Switch between light and dark" onClick={toggle}>
      <svg viewBox="0 0 20 20" width={18} height={18} aria-hidden="true">
        <circle cx={10} cy={10} r={8} fill="none" stroke="currentColor" strokeWidth={1.6} />
        <path d="M10 2a8 8 0 0 1 0 16z" fill="currentColor" />
      </svg>
    </button>
  );
}
