// The parts of the compiler's syntax tree that the reference reads.
import { readdirSync } from "node:fs";
import path from "node:path";
import solc from "solc";
import { sourcesOf } from "../../deploy/sources";
import { PACKAGE_ROOT } from "../../deploy/artifacts";

export interface Node {
  id: number;
  nodeType: string;
  name?: string;
  /** "start:length:file", in bytes. */
  src: string;
  documentation?: { text: string } | null;
  nodes?: Node[];
  // Of a contract.
  contractKind?: "contract" | "interface" | "library";
  abstract?: boolean;
  linearizedBaseContracts?: number[];
  // Of a function or a public variable.
  functionSelector?: string;
  stateMutability?: string;
  parameters?: { src: string };
  returnParameters?: { src: string; parameters: unknown[] };
  typeName?: { src: string };
  // Of a struct or an enum.
  canonicalName?: string;
}

/** A declaration, with the file that it stands in. */
export interface Declared {
  node: Node;
  file: string;
  /** The source text of a part of it. */
  text: (part: { src: string }) => string;
}

export interface Sources {
  /** Everything at the top of a file, the libraries' files included. */
  declarations: Declared[];
  /** The structs and enums that stand in some ABI, by their canonical names. */
  abiTypes: Set<string>;
}

interface Output {
  errors?: { severity: string; formattedMessage: string }[];
  sources: Record<string, { ast: Node }>;
  contracts: Record<string, Record<string, { abi: unknown }>>;
}

/** Analyses every contract outside `mocks`, without generating code. */
export function readSources(): Sources {
  const files = readdirSync(path.join(PACKAGE_ROOT, "contracts"), { recursive: true, encoding: "utf8" })
    .map((name) => `contracts/${name.replaceAll(path.sep, "/")}`)
    .filter((name) => name.endsWith(".sol") && !name.startsWith("contracts/mocks/"));
  const input = sourcesOf(files);
  const settings = { ...input.settings, outputSelection: { "*": { "": ["ast"], "*": ["abi"] } } };
  const compiler = solc as { compile(input: string): string };
  const output = JSON.parse(compiler.compile(JSON.stringify({ ...input, settings }))) as Output;
  const error = output.errors?.find(({ severity }) => severity === "error");
  if (error) throw new Error(error.formattedMessage);

  const declarations = Object.entries(output.sources)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([file, { ast }]) => {
      const bytes = Buffer.from(input.sources[file]?.content ?? "");
      const text = ({ src }: { src: string }): string => {
        const [start = 0, length = 0] = src.split(":").map(Number);
        return bytes.subarray(start, start + length).toString();
      };
      return (ast.nodes ?? []).map((node) => ({ node, file, text }));
    });
  const types = JSON.stringify(output.contracts).matchAll(/"internalType":"(?:struct|enum) ([\w.]+)/g);
  return { declarations, abiTypes: new Set([...types].map(([, name = ""]) => name)) };
}
