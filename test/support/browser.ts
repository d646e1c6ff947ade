import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { type Browser, chromium, type Page } from "playwright-core";
import { network } from "./hardhat";

const NAMES = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome"];
const QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"];

export function launchBrowser() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const executablePath = NAMES.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(existsSync);
  if (executablePath === undefined) throw new Error(`These tests need one of ${NAMES.join(", ")} on PATH.`);
  return chromium.launch({ executablePath, args: QUIET });
}

/** A wallet as the test steers it. Its keys are the local chain's. */
export class TestWallet {
  chainId = "0x7a69";
  knownChains = ["0x1", "0x7a69"];
  approved = false;
  refusing = false;
  readonly requests: string[] = [];

  constructor(
    public account: string,
    private readonly page: Page,
  ) {}

  async emit(event: string, value: unknown) {
    await this.page.evaluate(
      `window.walletListeners.get("${event}")?.forEach((listener) => listener(${JSON.stringify(value)}))`,
    );
  }

  async switchAccount(account: string) {
    await this.emit("accountsChanged", [(this.account = account)]);
  }

  async answer(method: string, params: { chainId: string }[] = []) {
    this.requests.push(method);
    if (this.refusing && /sign|sendTransaction|requestAccounts/.test(method)) return { error: 4001 };
    if (method === "eth_requestAccounts") this.approved = true;
    if (/^eth_(requestA|a)ccounts$/.test(method)) return { result: this.approved ? [this.account.toLowerCase()] : [] };
    if (method === "eth_chainId") return { result: this.chainId };
    if (method === "wallet_addEthereumChain") return { result: void this.knownChains.push(params[0].chainId) };
    if (method === "wallet_switchEthereumChain") {
      if (!this.knownChains.includes(params[0].chainId)) return { error: 4902 };
      return { result: await this.emit("chainChanged", (this.chainId = params[0].chainId)) };
    }
    return { result: await network.provider.request({ method, params }) };
  }
}

const INJECTED = `
  window.walletListeners = new Map();
  const listenersOf = (event) => walletListeners.get(event) ?? walletListeners.set(event, new Set()).get(event);
  const provider = {
    on: (event, listener) => listenersOf(event).add(listener),
    removeListener: (event, listener) => listenersOf(event).delete(listener),
    async request({ method, params }) {
      const { result, error } = await window.askWallet(method, params);
      if (error) throw Object.assign(new Error("The wallet said no"), { code: error });
      return result;
    },
  };
  const detail = { info: { uuid: "1", rdns: "test.wallet", name: "Test wallet", icon: "https://icons.invalid/a.png" }, provider };
  const announce = () => window.dispatchEvent(new CustomEvent("eip6963:announceProvider", { detail }));
  window.addEventListener("eip6963:requestProvider", announce);
  announce();
`;

/** A visitor in a fresh browser context. With an account, it has a wallet that announces itself under EIP-6963. */
export async function visit(browser: Browser, url: string, { account = "", width = 1280, dark = false } = {}) {
  const context = await browser.newContext({
    viewport: { width, height: 800 },
    colorScheme: dark ? "dark" : "light",
    reducedMotion: "reduce",
  });
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  const mishaps: string[] = [];
  page.on("pageerror", (error) => mishaps.push(error.message));
  page.on("dialog", (dialog) => void (mishaps.push("a script opened a dialog"), dialog.dismiss()));
  // Anything that is not for this machine is stopped before it leaves.
  await context.route(
    ({ hostname }) => hostname !== "127.0.0.1",
    (route) => (mishaps.push(`a request to ${route.request().url()}`), route.abort()),
  );
  const wallet = new TestWallet(account, page);
  if (account !== "") {
    await page.exposeFunction("askWallet", (method, params) => wallet.answer(method, params));
    await page.addInitScript(`{${INJECTED}}`);
  }
  await page.goto(url);

  const button = (name: string | RegExp) => page.getByRole("button", { name, exact: true });
  const sees = (text: string | RegExp) => page.getByText(text).first().waitFor();
  const settled = async () => {
    await page.locator("h1").waitFor();
    await page.locator(".loading, [aria-busy=true]").first().waitFor({ state: "detached" });
  };
  const go = async (route: string) => (await page.goto(`${url}#/${route}`), settled());

  async function connect(choice: string | RegExp = "Test wallet") {
    await page.locator(".tools > button:not(.icon)").click();
    await button(choice).click();
    await page.locator("button.account").waitFor();
  }

  /** Opens an action's form, and fills it in. "max" presses that button. */
  async function fill(group: string, action: string, fields: Record<string, string> = {}) {
    await page.getByRole("group", { name: "Kind of action" }).getByRole("button", { name: group }).click();
    await page
      .getByRole("group", { name: "Action", exact: true })
      .getByRole("button", { name: action, exact: true })
      .click();
    const form = page.getByRole("form", { name: action, exact: true });
    await settled();
    for (const [name, text] of Object.entries(fields)) {
      const field = form.locator(`[name="${name}"]`);
      if (text === "max") {
        const before = await field.inputValue();
        await field.locator("..").getByRole("button").click();
        for (let waited = 0; (await field.inputValue()) === before && waited < 600; waited++)
          await page.waitForTimeout(50);
      } else if (text === "on") await field.check();
      else if (await field.evaluate((element) => element.tagName === "SELECT")) await field.selectOption(text);
      else await field.fill(text);
    }
    return form;
  }

  /** Sends the open form, and waits for its transaction to end in that state. */
  async function submit(state = "confirmed") {
    await page.locator(".actions button[type=submit]").click();
    const notice = page.locator(".notice:not(.waiting)").first();
    await page.locator(".notice.waiting").or(notice).first().waitFor();
    expect(await notice.innerText()).to.include(`: ${state}`);
    await notice.getByRole("button", { name: "Dismiss" }).click();
  }
  const act = async (...args: Parameters<typeof fill>) => (await fill(...args), submit());

  /** The rules that axe finds broken, from "serious" up. */
  async function violations() {
    await page.evaluate(readFileSync(require.resolve("axe-core/axe.min.js"), "utf8"));
    const found = (await page.evaluate("axe.run().then((result) => result.violations)")) as {
      id: string;
      impact: string;
      nodes: { target: string }[];
    }[];
    return found
      .filter(({ impact }) => ["serious", "critical"].includes(impact))
      .map(({ id, nodes }) => `${id} at ${nodes[0].target}`);
  }

  async function leave() {
    await context.close();
    expect(mishaps).to.deep.equal([]);
  }
  return { page, wallet, button, sees, settled, go, connect, fill, submit, act, violations, leave };
}
