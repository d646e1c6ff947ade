import { useQuery } from "@tanstack/react-query";
import { getAddress } from "ethers";
import { type ReactNode, useState } from "react";
import { isDeclined, reasonOf } from "../../../src/sdk/chain/faults";
import { networkTitle } from "../../../src/sdk/networks";
import { plainText } from "../../../src/sdk/text";
import { shortAddress } from "../../../src/sdk/units";
import { useDeployment } from "../deployment";
import { type InjectedWallet, switchNetwork } from "./injected";
import { useWallet } from "./WalletProvider";

const FUNDED_ACCOUNTS = 10;
const DIALOG = "wallets";

const dialog = (): HTMLDialogElement => document.getElementById(DIALOG) as HTMLDialogElement;
const troubleWith = (error: unknown): string =>
  isDeclined(error) ? "" : `The wallet said: ${plainText(reasonOf(error))}`;

export function ConnectButton({
  label = "Connect a wallet",
  look = "primary",
}: {
  label?: string;
  look?: string;
}): ReactNode {
  return (
    <button type="button" className={look} onClick={() => dialog().showModal()}>
      {label}
    </button>
  );
}

export function WalletMenu(): ReactNode {
  const { config, provider, local } = useDeployment();
  const { account, available, choose } = useWallet();
  const [trouble, setTrouble] = useState("");
  const { data: funded = [] } = useQuery({
    queryKey: ["funded"],
    queryFn: async () =>
      ((await provider.send("eth_accounts", [])) as string[]).slice(0, FUNDED_ACCOUNTS).map((each) => getAddress(each)),
    enabled: local,
  });
  const rolesOf = (address: string): string[] =>
    Object.entries(config.accounts ?? {}).flatMap(([name, each]) => (each === address ? [name] : []));

  function pick(choice?: InjectedWallet | string): void {
    setTrouble("");
    choose(choice).then(
      () => dialog().close(),
      (error: unknown) => setTrouble(troubleWith(error)),
    );
  }

  return (
    <>
      <ConnectButton label={account ? shortAddress(account) : "Connect"} look={account ? "account" : "primary"} />
      <dialog id={DIALOG} aria-labelledby="wallets-title">
        <div className="spread">
          <h2 id="wallets-title">Choose an account</h2>
          <button type="button" onClick={() => dialog().close()}>
            Close
          </button>
        </div>
        <h3>Wallets</h3>
        {available.length === 0 && (
          <p className="muted">No wallet was found in this browser. You can read without one.</p>
        )}
        <div className="choices">
          {available.map((wallet) => (
            <button type="button" key={wallet.info.rdns} onClick={() => pick(wallet)}>
              {plainText(wallet.info.name)}
            </button>
          ))}
        </div>
        {trouble && (
          <p className="problem" role="alert">
            {trouble}
          </p>
        )}
        {funded.length > 0 && <h3>Funded sandbox accounts</h3>}
        <div className="choices">
          {funded.map((address, index) => (
            <button type="button" key={address} aria-pressed={address === account} onClick={() => pick(address)}>
              {[`Account ${index}`, ...rolesOf(address)].join(", ")}
              <span className="muted">{shortAddress(address)}</span>
            </button>
          ))}
        </div>
        {account && (
          <button type="button" onClick={() => pick()}>
            Disconnect
          </button>
        )}
      </dialog>
    </>
  );
}

export function NetworkBanner(): ReactNode {
  const { config } = useDeployment();
  const { wrongNetwork, injected } = useWallet();
  const [trouble, setTrouble] = useState("");
  if (!wrongNetwork || injected === undefined) return null;
  return (
    <div className="banner warn spread" role="alert">
      <span>
        Your wallet is on another network. These markets are on {networkTitle(config.chainId)}. {trouble}
      </span>
      <button
        type="button"
        onClick={() => void switchNetwork(injected, config).catch((error: unknown) => setTrouble(troubleWith(error)))}
      >
        Switch network
      </button>
    </div>
  );
}
