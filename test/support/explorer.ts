import { serve } from "./rpc";

/** An explorer with the three calls that hardhat-verify's Etherscan client makes. */
export async function startExplorer(apiKey: string, refuses: (contractName: string) => boolean = () => false) {
  const submissions = new Map<string, Record<string, string>>();
  const url = await serve((request, body, response) => {
    const query = Object.fromEntries(new URLSearchParams(body || request.url!.split("?")[1]));
    const answer = (status: string, result: unknown) =>
      response.end(JSON.stringify({ status, message: status === "1" ? "OK" : "NOTOK", result }));
    const passed = (address: string) => submissions.has(address) && !refuses(submissions.get(address)!.contractname);

    if (query.apikey !== apiKey) return answer("0", "Invalid API Key");
    if (query.action === "getsourcecode") return answer("1", [{ SourceCode: passed(query.address) ? "source" : "" }]);
    if (query.action === "checkverifystatus")
      return passed(query.guid) ? answer("1", "Pass - Verified") : answer("0", "Fail - Unable to verify");
    submissions.set(query.contractaddress, query);
    return answer("1", query.contractaddress);
  });
  return { url, submissions };
}
