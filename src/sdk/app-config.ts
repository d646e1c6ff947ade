/** The `config.json` beside the app's page, which says what deployment it shows. */
export interface AppConfig {
  name: string;
  chainId: number;
  registry: string;
  firstBlock: number;
  rpcUrl: string;
  /** On the chain of `usance dev`: the names that the file gives to accounts. */
  accounts?: Record<string, string>;
}
