import { useQuery, useQueryClient, type UseQueryResult } from "@tanstack/react-query";
import type { JsonRpcProvider } from "ethers";
import { createContext, useContext, useEffect, useRef } from "react";
import type { AppConfig } from "../../src/sdk/app-config";
import { rpcProvider } from "../../src/sdk/chain/rpc-provider";
import { connect } from "../../src/sdk/connect";
import { UsanceError } from "../../src/sdk/errors/errors";
import { isLocalChain } from "../../src/sdk/networks";
import type { Usance } from "../../src/sdk/usance";

export interface Deployment {
  config: AppConfig;
  provider: JsonRpcProvider;
  /** It reads through the app's own RPC server, whatever network a wallet is on. */
  usance: Usance;
  local: boolean;
}

const PATIENCE = { attempts: 3, timeout: 15_000 };
const POLL = 4_000;

export const DeploymentContext = createContext<Deployment | undefined>(undefined);
export const useDeployment = (): Deployment => useContext(DeploymentContext) as Deployment;

async function open(): Promise<Deployment> {
  const config = (await fetch("./config.json")
    .then((response) => response.json())
    .catch(() => undefined)) as AppConfig | undefined;
  if (typeof config?.rpcUrl !== "string")
    throw new UsanceError('There is no config.json beside this page. Write the app out with "usance app --out".');
  const provider = await rpcProvider(config.rpcUrl, PATIENCE);
  return { config, provider, usance: await connect(config, provider, PATIENCE), local: isLocalChain(config.chainId) };
}

export const useOpenDeployment = (): UseQueryResult<Deployment> =>
  useQuery({
    queryKey: ["deployment"],
    queryFn: open,
    structuralSharing: false,
    refetchInterval: ({ state }) => state.status === "error" && POLL,
  });

/** A read of the chain, made again at each new block. */
export function useChain<T>(key: readonly unknown[], read: () => Promise<T>, enabled = true): UseQueryResult<T> {
  return useQuery({ queryKey: ["chain", ...key], queryFn: read, enabled, gcTime: 30_000 });
}

export function useRefresh(): () => Promise<void> {
  const queries = useQueryClient();
  return () => queries.invalidateQueries({ queryKey: ["chain"] });
}

/** Watches for new blocks, and is false while the RPC server does not answer. */
export function useConnection({ usance }: Deployment): boolean {
  const queries = useQueryClient();
  const { data, isError } = useQuery({
    queryKey: ["head"],
    queryFn: async () => (await usance.chain.ask((provider) => provider.getBlock("latest")))?.hash ?? "",
    staleTime: 0,
    refetchInterval: POLL,
  });
  const head = isError ? "lost" : data;
  const seen = useRef(head);
  useEffect(() => {
    // A slow read is left to finish, or fast blocks would never let it.
    if (seen.current !== undefined && head !== "lost")
      void queries.invalidateQueries({ queryKey: ["chain"] }, { cancelRefetch: false });
    seen.current = head;
  }, [head, queries]);
  return !isError;
}

export const messageOf = (error: unknown): string =>
  error instanceof UsanceError ? error.message : "Something unexpected went wrong. Reload the page, and try again.";
