import { BrowserProvider, getAddress, isAddress, JsonRpcSigner } from "ethers";
import { createContext, type ReactNode, useContext, useEffect, useMemo, useState } from "react";
import type { Usance } from "../../../src/sdk/usance";
import { useDeployment } from "../deployment";
import { remembered } from "../route";
import { type InjectedWallet, useInjectedWallets } from "./injected";

export interface Wallet {
  account?: string;
  /** Undefined for one of the local chain's own accounts. */
  injected?: InjectedWallet;
  available: InjectedWallet[];
  wrongNetwork: boolean;
  /** It signs as `account`, if there is one. */
  usance: Usance;
  /** Takes a wallet, the address of a local account, or nothing to disconnect. */
  choose: (choice?: InjectedWallet | string) => Promise<void>;
}

const WalletContext = createContext<Wallet | undefined>(undefined);
export const useWallet = (): Wallet => useContext(WalletContext) as Wallet;

/** Follows a wallet's account and network. */
function useSession(wallet: InjectedWallet | undefined, approvals: number): { account?: string; chainId?: number } {
  const [session, setSession] = useState<{ wallet?: InjectedWallet; account?: string; chainId?: number }>({});
  useEffect(() => {
    if (wallet === undefined) return;
    const { provider } = wallet;
    const update = (change: object): void =>
      setSession((old) => ({ ...(old.wallet === wallet ? old : {}), wallet, ...change }));
    const onAccounts = ([first]: string[]): void => update({ account: first && getAddress(first) });
    const onChain = (id: string): void => update({ chainId: Number(id) });
    provider.request({ method: "eth_accounts" }).then(onAccounts, () => onAccounts([]));
    provider.request({ method: "eth_chainId" }).then(onChain, () => onChain("0"));
    provider.on?.("accountsChanged", onAccounts);
    provider.on?.("chainChanged", onChain);
    return () => {
      provider.removeListener?.("accountsChanged", onAccounts);
      provider.removeListener?.("chainChanged", onChain);
    };
  }, [wallet, approvals]);
  return session.wallet === wallet ? session : {};
}

export function WalletProvider({ children }: { children: ReactNode }): ReactNode {
  const { config, provider, usance, local } = useDeployment();
  const available = useInjectedWallets();
  const [choice, setChoice] = useState(remembered.get("wallet") ?? "");
  const [approvals, setApprovals] = useState(0);
  const injected = available.find(({ info }) => info.rdns === choice);
  const session = useSession(injected, approvals);
  const account = injected ? session.account : local && isAddress(choice) ? choice : undefined;

  const signing = useMemo(() => {
    if (account === undefined) return usance;
    const signs = injected ? new BrowserProvider(injected.provider, config.chainId, { staticNetwork: true }) : provider;
    return usance.as(new JsonRpcSigner(signs, account));
  }, [account, injected, usance, provider, config]);

  async function choose(next: InjectedWallet | string = ""): Promise<void> {
    if (typeof next !== "string") await next.provider.request({ method: "eth_requestAccounts" });
    const name = typeof next === "string" ? next : next.info.rdns;
    remembered.set("wallet", name);
    setChoice(name);
    setApprovals((count) => count + 1);
  }

  const wrongNetwork = account !== undefined && session.chainId !== undefined && session.chainId !== config.chainId;
  return (
    <WalletContext value={{ account, injected, available, wrongNetwork, usance: signing, choose }}>
      {children}
    </WalletContext>
  );
}
