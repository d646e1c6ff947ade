import { describeDeployment, normalise } from "../../../deploy/file/describe";
import { readDeployment } from "../../../deploy/file/read";

export function check(file: string, { json }: { json?: true }): void {
  const deployment = readDeployment(file);
  console.log(json ? normalise(deployment) : describeDeployment(deployment));
}
