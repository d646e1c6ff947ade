import { constants, copyFileSync } from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../../../deploy/artifacts";
import { InputError } from "../../sdk/errors/errors";
import { plainText, quoted } from "../../sdk/text";

export function init(file: string): void {
  try {
    copyFileSync(path.join(PACKAGE_ROOT, "deploy/starter.yaml"), file, constants.COPYFILE_EXCL);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === "EEXIST" ? "exists already" : `cannot be written (${code})`;
    throw new InputError(`${quoted(file)} ${cause}.`, "Name another file.");
  }
  console.log(plainText(`Wrote ${file}. Edit it, and try it with "usance dev --config ${file}".`));
}
