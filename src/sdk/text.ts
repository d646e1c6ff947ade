/** Makes text from a file or from the chain safe to show: control and invisible characters become visible escapes. */
export function plainText(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu,
    (character) => `\\u{${character.codePointAt(0)?.toString(16) ?? ""}}`,
  );
}

/** What someone typed, for an error message: in quotes, safe to show, and short. */
export function quoted(text: string): string {
  return `"${plainText(text.length > 70 ? `${text.slice(0, 67)}...` : text)}"`;
}

/** "a", "a or b", "a, b or c". */
export function listed(items: readonly string[], conjunction: "and" | "or"): string {
  return items.length < 2 ? items.join("") : `${items.slice(0, -1).join(", ")} ${conjunction} ${items.at(-1) ?? ""}`;
}

/** "addCollateral" as "add-collateral". */
export const kebabCase = (name: string): string => name.replace(/([a-z0-9])([A-Z])/g, "$1-$2").toLowerCase();

/** "addCollateral" as "Add collateral". */
export const words = (name: string): string =>
  kebabCase(name)
    .replaceAll("-", " ")
    .replace(/\blp\b/, "LP")
    .replace(/^./, (first) => first.toUpperCase());
