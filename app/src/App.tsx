import { type ReactNode, useEffect, useRef } from "react";
import { networkTitle } from "../../src/sdk/networks";
import { type Deployment, DeploymentContext, useConnection, useOpenDeployment } from "./deployment";
import { MarketPage } from "./pages/MarketPage";
import { MarketsPage } from "./pages/MarketsPage";
import { PortfolioPage } from "./pages/PortfolioPage";
import { SandboxPage } from "./pages/SandboxPage";
import { Loaded } from "./parts/States";
import { ThemeButton } from "./parts/ThemeButton";
import { Transactions } from "./parts/Transactions";
import { useRoute } from "./route";
import { NetworkBanner, WalletMenu } from "./wallet/WalletMenu";
import { WalletProvider } from "./wallet/WalletProvider";

function Header({
  links = [],
  children,
}: {
  links?: [href: string, label: string, current: boolean][];
  children?: ReactNode;
}): ReactNode {
  return (
    <header className="top">
      <a className="brand" href="#/">
        <img src="./icon.svg" alt="" width={26} height={26} />
        Usance
      </a>
      <nav aria-label="Pages">
        {links.map(([href, label, current]) => (
          <a key={href} href={href} aria-current={current ? "page" : undefined}>
            {label}
          </a>
        ))}
      </nav>
      <div className="tools">
        <ThemeButton />
        {children}
      </div>
    </header>
  );
}

function Shell({ deployment }: { deployment: Deployment }): ReactNode {
  const [page = "", subject = ""] = useRoute();
  const connected = useConnection(deployment);
  const main = useRef<HTMLElement>(null);
  const shown = useRef(page + subject);
  useEffect(() => {
    if (shown.current === page + subject) return;
    shown.current = page + subject;
    main.current?.focus({ preventScroll: true });
    window.scrollTo(0, 0);
  }, [page, subject]);

  const hasSandbox = deployment.usance.chain.services.sandbox !== undefined;
  const pages = new Map<string, ReactNode>([
    ["market", <MarketPage key={subject} address={subject} />],
    ["portfolio", <PortfolioPage />],
    ...(hasSandbox ? [["sandbox", <SandboxPage />] as const] : []),
  ]);
  const links: [string, string, boolean][] = [
    ["#/", "Markets", page === "market" || !pages.has(page)],
    ["#/portfolio", "Portfolio", page === "portfolio"],
    ["#/sandbox", "Sandbox", page === "sandbox"],
  ];
  return (
    <>
      <Header links={hasSandbox ? links : links.slice(0, 2)}>
        <WalletMenu />
      </Header>
      <main ref={main} tabIndex={-1}>
        {!connected && (
          <p className="banner bad" role="alert">
            The connection to the chain is lost, so these figures may be old. Trying again.
          </p>
        )}
        <NetworkBanner />
        {pages.get(page) ?? <MarketsPage />}
      </main>
      <footer>
        <span>
          {deployment.config.name} on {networkTitle(deployment.config.chainId)}
        </span>
        <span>These contracts have had no outside audit.</span>
      </footer>
    </>
  );
}

export function App(): ReactNode {
  const opening = useOpenDeployment();
  if (opening.data === undefined) {
    return (
      <>
        <Header />
        <main>
          <h1>Markets</h1>
          <div className="card">
            <Loaded query={opening}>{() => null}</Loaded>
          </div>
        </main>
      </>
    );
  }
  return (
    <DeploymentContext value={opening.data}>
      <WalletProvider>
        <Transactions>
          <Shell deployment={opening.data} />
        </Transactions>
      </WalletProvider>
    </DeploymentContext>
  );
}
