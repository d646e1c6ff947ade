import "@nomicfoundation/hardhat-toolbox";
import "@openzeppelin/hardhat-upgrades";
import {
  TASK_COMPILE,
  TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD,
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
  TASK_TEST_GET_TEST_FILES,
} from "hardhat/builtin-tasks/task-names";
import { type HardhatUserConfig, subtask, task } from "hardhat/config";
import { COMPILER } from "./deploy/compiler";
import { LOCAL_NETWORK } from "./deploy/local-network";
import { writeAbis } from "./scripts/write-abis";
import { writeLayouts } from "./scripts/write-layouts";

// The compiler comes from the `solc` package, so a build downloads nothing.
subtask(TASK_COMPILE_SOLIDITY_GET_SOLC_BUILD, () => {
  const { version, longVersion } = COMPILER;
  return Promise.resolve({ compilerPath: require.resolve("solc/soljson.js"), isSolcJs: true, version, longVersion });
});

interface CompilerMessage {
  severity: string;
  errorCode?: string;
  sourceLocation?: { file: string };
}

// Hides warnings about libraries' code, and the one that every use of transient storage gets, so that ours stand out.
subtask(
  TASK_COMPILE_SOLIDITY_LOG_COMPILATION_ERRORS,
  (args: { output?: { errors?: CompilerMessage[] } }, _hre, log) => {
    const errors = args.output?.errors?.filter(
      ({ severity, errorCode, sourceLocation }) =>
        severity === "error" || (errorCode !== "2394" && (sourceLocation?.file.startsWith("contracts/") ?? true)),
    );
    return log({ ...args, output: { errors } });
  },
);

// The app's tests need a browser, so they run only when they are named, as `npm run test:e2e` does.
subtask(TASK_TEST_GET_TEST_FILES, async (args: { testFiles: string[] }, _hre, find) => {
  const files = (await find(args)) as string[];
  return args.testFiles.length > 0 ? files : files.filter((file) => !/e2e[\\/]app[\\/]/.test(file));
});

task(TASK_COMPILE, async (args: unknown, hre, compile) => {
  await compile(args);
  await writeAbis(hre.artifacts, hre.config.paths.root);
  await writeLayouts(hre.artifacts, hre.config.paths);
});

const config: HardhatUserConfig = {
  solidity: { version: COMPILER.version, settings: structuredClone(COMPILER.settings) },
  networks: { hardhat: LOCAL_NETWORK },
  paths: { ignition: "deploy" },
  typechain: { outDir: "src/sdk/generated/typechain" },
  // A deepened property test takes as long as it takes.
  mocha: { timeout: process.env.FUZZ_RUNS || process.env.FUZZ_STEPS ? 0 : 300_000 },
};

export default config;
