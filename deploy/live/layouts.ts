import { getStorageUpgradeReport, type StorageLayout, withValidationDefaults } from "@openzeppelin/upgrades-core";

/** Why code with one layout cannot run on storage that was written with another, if it cannot. */
export function misfit(stored: StorageLayout, code: StorageLayout): string | undefined {
  const report = getStorageUpgradeReport(stored, code, withValidationDefaults({}));
  return report.ok ? undefined : report.explain(false);
}
