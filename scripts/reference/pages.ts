// One page for each folder of contracts. A member stands once, under the interface or contract that first declares it.
import type { Declared, Node, Sources } from "./ast";
import { describeAll, proseOf } from "./members";

const NOTE = "Generated from the contracts' NatSpec by `npm run reference`.";
const SECTIONS = {
  Functions: ["FunctionDefinition", "VariableDeclaration"],
  Events: ["EventDefinition"],
  Errors: ["ErrorDefinition"],
  Types: ["StructDefinition", "EnumDefinition"],
};

const isOwn = ({ file }: Declared): boolean => file.startsWith("contracts/");
const areaOf = ({ file }: Declared): string => file.split("/")[1] ?? "";
const isDeployed = ({ node }: Declared): boolean => node.contractKind === "contract" && !node.abstract;

/** The text of each page, by its file's name. */
export function pagesOf({ declarations, abiTypes }: Sources): Record<string, string> {
  const byId = new Map(declarations.map((each) => [each.node.id, each]));
  const basesOf = ({ node }: Declared): Declared[] =>
    (node.linearizedBaseContracts ?? []).slice(1).flatMap((id) => byId.get(id) ?? []);
  const isAbiType = (node: Node): boolean => abiTypes.has(node.canonicalName ?? "");

  function membersOf(unit: Declared): Node[] {
    const inherited = basesOf(unit)
      .flatMap(({ node }) => node.nodes ?? [])
      .map((each) => each.functionSelector);
    return (unit.node.nodes ?? []).filter((node) => {
      if (SECTIONS.Types.includes(node.nodeType)) return isAbiType(node);
      if (!SECTIONS.Functions.includes(node.nodeType)) return /^(Event|Error)Definition$/.test(node.nodeType);
      if (node.functionSelector === undefined || unit.node.contractKind === "library") return false;
      // An override is listed again only where it has more to say.
      return !inherited.includes(node.functionSelector) || /@notice/.test(node.documentation?.text ?? "");
    });
  }
  const units = declarations.filter(
    (each) => isOwn(each) && each.node.contractKind && (isDeployed(each) || membersOf(each).length > 0),
  );

  function describeUnit(unit: Declared): string[] {
    const link = (base: Declared): string => `[${base.node.name}](${areaOf(base)}.md#${base.node.name?.toLowerCase()})`;
    const bases = basesOf(unit);
    const foreign = bases.filter((base) => !isOwn(base) && base.node.nodes?.some((each) => each.functionSelector));
    const inherits = [
      ...bases.filter((base) => units.includes(base)).map(link),
      ...foreign.map(({ node }) => `\`${node.name}\``),
    ];
    return [
      `## ${unit.node.name}`,
      `[${unit.file}](../../${unit.file})`,
      ...proseOf(unit.node),
      ...(isDeployed(unit) && inherits.length > 0 ? [`It has all of ${inherits.join(", ")}.`] : []),
      ...Object.entries(SECTIONS).flatMap(([title, kinds]) => {
        const members = membersOf(unit).filter(({ nodeType }) => kinds.includes(nodeType));
        return members.length > 0
          ? [`### ${title}`, ...describeAll(members.map((node) => ({ node, within: unit })))]
          : [];
      }),
    ];
  }

  function page(area: string): string[] {
    const here = units.filter((unit) => areaOf(unit) === area);
    const types = declarations.filter((each) => isOwn(each) && areaOf(each) === area && isAbiType(each.node));
    return [
      `# Reference: ${area}`,
      NOTE,
      ...[...here.filter(isDeployed), ...here.filter((unit) => !isDeployed(unit))].flatMap(describeUnit),
      ...(types.length > 0
        ? ["## Shared types", ...describeAll(types.map((within) => ({ node: within.node, within })))]
        : []),
    ];
  }

  const areas = [...new Set(units.map(areaOf))];
  const contents = areas.map((area) => {
    const names = units.filter((unit) => areaOf(unit) === area && isDeployed(unit)).map(({ node }) => node.name);
    return `- [${area}](${area}.md): ${names.join(", ")}`;
  });
  const about =
    "Each function stands once, under the interface or contract that declares it. Names without a link are OpenZeppelin's or Solady's.";
  const pages = {
    README: ["# Contract reference", `${NOTE} ${about}`, contents.join("\n")],
    ...Object.fromEntries(areas.map((area) => [area, page(area)])),
  };
  return Object.fromEntries(Object.entries(pages).map(([name, parts]) => [`${name}.md`, `${parts.join("\n\n")}\n`]));
}
