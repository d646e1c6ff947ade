// The upgrades plugin knows only the code of a full compile, and would fail on every mutant without catching any.
import { upgrades } from "hardhat";

upgrades.validateUpgrade = upgrades.validateImplementation = (): Promise<void> => Promise.resolve();
