// The Hardhat configuration of `usance dev`: a chain and nothing else, so that it starts fast and needs no plugin.
import os from "node:os";
import path from "node:path";
import type { HardhatUserConfig } from "hardhat/types";
import { LOCAL_NETWORK } from "./local-network";

const scratch = path.join(os.tmpdir(), "usance-chain");

const config: HardhatUserConfig = {
  networks: { hardhat: { ...LOCAL_NETWORK, initialDate: process.env.USANCE_CHAIN_START } },
  // Without artifacts Hardhat builds no stack traces, which would cost seconds and memory.
  paths: { cache: scratch, artifacts: scratch },
};

export default config;
