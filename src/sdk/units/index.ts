export * from "./format";
export * from "./parse-address";
export * from "./parse-money";
export * from "./parse-time";
export * from "./scale";
