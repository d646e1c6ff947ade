import { type Eip1193Provider, toQuantity } from "ethers";
import { useEffect, useState } from "react";
import type { AppConfig } from "../../../src/sdk/app-config";
import { knownNetwork } from "../../../src/sdk/networks";

type Listener = (value: never) => void;

/** A wallet as it announces itself under EIP-6963. Its icon is not shown, as that could be a request to anywhere. */
export interface InjectedWallet {
  info: { rdns: string; name: string };
  provider: Eip1193Provider & Partial<Record<"on" | "removeListener", (event: string, listener: Listener) => void>>;
}

const UNKNOWN_CHAIN = 4902;

export function useInjectedWallets(): InjectedWallet[] {
  const [wallets, setWallets] = useState<InjectedWallet[]>([]);
  useEffect(() => {
    function add(event: Event): void {
      const wallet = (event as CustomEvent<InjectedWallet>).detail;
      setWallets((known) => (known.some(({ info }) => info.rdns === wallet.info.rdns) ? known : [...known, wallet]));
    }
    window.addEventListener("eip6963:announceProvider", add);
    window.dispatchEvent(new Event("eip6963:requestProvider"));
    return () => window.removeEventListener("eip6963:announceProvider", add);
  }, []);
  return wallets;
}

/** Moves a wallet to the deployment's network, and adds that first if the wallet does not know it. */
export async function switchNetwork({ provider }: InjectedWallet, config: AppConfig): Promise<void> {
  const chainId = toQuantity(config.chainId);
  const move = (): Promise<unknown> =>
    provider.request({ method: "wallet_switchEthereumChain", params: [{ chainId }] });
  try {
    await move();
  } catch (error) {
    const { code, data } = error as { code?: number; data?: { originalError?: { code?: number } } };
    if (code !== UNKNOWN_CHAIN && data?.originalError?.code !== UNKNOWN_CHAIN) throw error;
    const network = {
      chainId,
      chainName: knownNetwork(config.chainId)?.title ?? config.name,
      rpcUrls: [config.rpcUrl],
      nativeCurrency: { name: "Ether", symbol: "ETH", decimals: 18 },
    };
    await provider.request({ method: "wallet_addEthereumChain", params: [network] });
    await move();
  }
}
