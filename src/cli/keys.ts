import { readFileSync } from "node:fs";
import { type BaseWallet, HDNodeWallet, isKeystoreJson, JsonRpcSigner, type Signer, Wallet } from "ethers";
import { InputError } from "../sdk/errors/errors";
import { SANDBOX_MNEMONIC } from "../sdk/networks";
import { quoted } from "../sdk/text";
import { parseAddress } from "../sdk/units";
import type { SendOptions } from "./program/options";
import { askSecret } from "./prompt";
import { environment, type Target } from "./target";

const KEYS_FROM_PHRASE = 20;

// No message here repeats a key, a phrase or a password.

function fromPhrase(phrase: string): BaseWallet[] {
  try {
    const parent = HDNodeWallet.fromPhrase(phrase, "", "m/44'/60'/0'/0");
    return Array.from({ length: KEYS_FROM_PHRASE }, (_, index) => parent.deriveChild(index));
  } catch {
    throw new InputError("USANCE_MNEMONIC is not a valid phrase.", "Check its words and their order.");
  }
}

function fromHex(key: string, index: number): BaseWallet {
  try {
    return new Wallet(key.startsWith("0x") ? key : `0x${key}`);
  } catch {
    throw new InputError(`Key ${index} of USANCE_PRIVATE_KEY is not a private key.`, "Give 64 hexadecimal digits.");
  }
}

async function fromKeystore(file: string): Promise<BaseWallet> {
  let json = "";
  try {
    json = readFileSync(file, "utf8");
  } catch {
    // What was given may be a key by mistake, so it is not repeated.
    throw new InputError("The keystore file cannot be read.", "Check the path.");
  }
  if (!isKeystoreJson(json))
    throw new InputError(`${quoted(file)} is not a keystore.`, "Give an encrypted JSON key file.");
  const password = process.env.USANCE_KEYSTORE_PASSWORD ?? (await askSecret("The keystore's password: "));
  return Wallet.fromEncryptedJson(json, password).catch(() => {
    throw new InputError("The password does not open the keystore.", "Try again.");
  });
}

/** The user's keys in order, or else a local chain's. There may be none. */
export async function loadKeys(target: Target, options: SendOptions): Promise<BaseWallet[]> {
  if (options.keystore !== undefined) return [await fromKeystore(options.keystore)];
  // The keys in the environment are for real networks, and have no coin on the chain of `usance dev`.
  if (target.running && options.rpc === undefined) return fromPhrase(SANDBOX_MNEMONIC);
  const [keystore, keys, phrase] = ["KEYSTORE", "PRIVATE_KEY", "MNEMONIC"].map((name) => environment(`USANCE_${name}`));
  if (keystore !== undefined) return [await fromKeystore(keystore)];
  if (keys !== undefined)
    return keys
      .split(/[\s,]+/)
      .filter(Boolean)
      .map(fromHex);
  if (phrase !== undefined) return fromPhrase(phrase);
  return target.local ? fromPhrase(SANDBOX_MNEMONIC) : [];
}

const numberOf = (text: string): number | undefined => {
  const digits = /^(?:signer ?)?(\d{1,3})$/i.exec(text.trim())?.[1];
  return digits === undefined ? undefined : Number(digits);
};

const namedAccount = ({ running }: Target, name: string): string | undefined =>
  Object.entries(running?.accounts ?? {}).find(([each]) => each === name.toLowerCase())?.[1];

/** The key that `--as` picks. */
export function chooseKey(target: Target, keys: readonly BaseWallet[], as = "0"): BaseWallet {
  if (keys.length === 0)
    throw new InputError(
      "There is no key to sign with.",
      "Set USANCE_PRIVATE_KEY or USANCE_MNEMONIC, or give --keystore.",
    );
  const key = keys[numberOf(as) ?? keys.findIndex(({ address }) => address === namedAccount(target, as))];
  if (key === undefined) throw new InputError("--as names no key.", `Give a number from 0 to ${keys.length - 1}.`);
  return key.connect(target.provider);
}

/** As `chooseKey`. The chain of `usance dev` also signs for the file's named accounts. */
export async function chooseSigner(target: Target, options: SendOptions): Promise<Signer> {
  const named = namedAccount(target, options.as ?? "");
  if (named === undefined) return chooseKey(target, await loadKeys(target, options), options.as);
  await target.provider.send("hardhat_impersonateAccount", [named]);
  return new JsonRpcSigner(target.provider, named);
}

/** An address, a key's number, or a name from the file that `usance dev` runs. */
export async function accountOf(target: Target, options: SendOptions, typed: string): Promise<string> {
  if (numberOf(typed) === undefined) return namedAccount(target, typed) ?? parseAddress(typed);
  const key = (await loadKeys(target, options))[numberOf(typed) ?? 0];
  if (key === undefined) throw new InputError(`There is no key ${quoted(typed)}.`, "Give an address.");
  return key.address;
}
