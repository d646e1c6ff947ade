import { useEffect, useSyncExternalStore } from "react";

function subscribe(onChange: () => void): () => void {
  window.addEventListener("hashchange", onChange);
  return () => window.removeEventListener("hashchange", onChange);
}

/** The parts of the hash, as in ["market", "0x…"]. */
export const useRoute = (): string[] =>
  useSyncExternalStore(subscribe, () => window.location.hash)
    .split("/")
    .slice(1);

export const marketLink = ({ address }: { address: string }): string => `#/market/${address}`;

export function useTitle(title: string): void {
  useEffect(() => void (document.title = `${title} · Usance`), [title]);
}

/** A browser may refuse storage, and the app then forgets. */
export const remembered = {
  get(key: string): string | undefined {
    try {
      return localStorage.getItem(`usance.${key}`) ?? undefined;
    } catch {
      return undefined;
    }
  },
  set(key: string, value: string): void {
    try {
      localStorage.setItem(`usance.${key}`, value);
    } catch {
      return;
    }
  },
};
