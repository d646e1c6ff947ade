// One declaration as Markdown: its signature and its NatSpec.
import type { Declared, Node } from "./ast";

const oneLine = (text: string): string => text.replace(/\s+/g, " ").replace(/\( /g, "(").replace(/ \)/g, ")").trim();

/** The paragraphs of a NatSpec comment, with its parameters and results as a list. */
export function proseOf({ documentation }: Node): string[] {
  const [untagged = "", ...tagged] = ` ${documentation?.text ?? ""}`.split(/\s@(?=[a-z])/);
  const tags = [`notice ${untagged}`, ...tagged].map((tag) => oneLine(tag).split(" "));
  const paragraphs = tags.filter(([tag]) => tag === "notice" || tag === "dev").map(([, ...words]) => words.join(" "));
  const items = tags.flatMap(([tag, first = "", ...words]) => {
    // An unnamed result is described by a sentence, which starts with a capital.
    if (tag === "return" && /^[A-Z]/.test(first)) return `- Returns: ${[first, ...words].join(" ")}`;
    if (tag === "return") return `- Returns \`${first}\`: ${words.join(" ")}`;
    return tag === "param" ? `- \`${first}\`: ${words.join(" ")}` : [];
  });
  return [paragraphs.join(" ").trim(), items.join("\n")].filter(Boolean);
}

export function signatureOf(node: Node, { text }: Declared): string {
  const { nodeType, name, parameters, returnParameters, stateMutability } = node;
  if (nodeType === "VariableDeclaration") return oneLine(`${text(node.typeName ?? node)} public ${name}`);
  if (nodeType === "StructDefinition" || nodeType === "EnumDefinition") {
    const lines = text(node)
      .split("\n")
      .map((line) => line.replace(/\/\/.*/, "").trim())
      .filter(Boolean);
    return lines.map((line, index) => (index === 0 || index === lines.length - 1 ? line : `    ${line}`)).join("\n");
  }
  if (nodeType !== "FunctionDefinition" || parameters === undefined) return oneLine(text(node)).replace(/;$/, "");
  const results = returnParameters?.parameters.length ? ` returns ${text(returnParameters)}` : "";
  const mutability = stateMutability === "nonpayable" ? "" : ` ${stateMutability}`;
  return oneLine(`function ${name}${text(parameters)}${mutability}${results}`).replace(/ (calldata|memory)\b/g, "");
}

/** Members without prose share one block of code. */
export function describeAll(members: readonly { node: Node; within: Declared }[]): string[] {
  const block = (lines: string[]): string[] =>
    lines.length > 0 ? [`\`\`\`solidity\n${lines.join("\n")}\n\`\`\``] : [];
  const all = members.map(({ node, within }) => ({ signature: signatureOf(node, within), prose: proseOf(node) }));
  return [
    ...all.flatMap(({ signature, prose }) => (prose.length > 0 ? [...block([signature]), ...prose] : [])),
    ...block(all.flatMap(({ signature, prose }) => (prose.length > 0 ? [] : signature))),
  ];
}
