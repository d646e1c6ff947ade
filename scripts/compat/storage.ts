import type { StorageLayout } from "@openzeppelin/upgrades-core";
import { misfit } from "../../deploy/live/layouts";

export type Layouts = Record<string, StorageLayout>;

/** A report for each contract whose new code could not run on what the promised code has stored. */
export function brokenLayouts(promised: Layouts, built: Layouts): string[] {
  return Object.entries(promised).flatMap(([name, before]) => {
    const after = built[name];
    if (after === undefined) return [`${name} is gone.`];
    const reason = misfit(before, after);
    return reason === undefined ? [] : [`${name} does not fit its storage:\n${reason}`];
  });
}
