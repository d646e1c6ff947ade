// A desk's settings as its contracts take them, for deploying it and for checking it afterwards.
import type { Resolver } from "../resolver";
import type { DeskSettings } from "./desk";

export function seniorPoolSettings(
  settings: DeskSettings,
  resolver: Resolver,
): Record<"transactionLimit" | "totalFundsLimit" | "withdrawFee" | "reserveShare", bigint> & { admittedOnly: boolean } {
  return {
    transactionLimit: resolver.units(settings.transactionLimit),
    totalFundsLimit: resolver.units(settings.totalFundsLimit),
    withdrawFee: settings.withdrawFee,
    reserveShare: settings.reserveShare,
    admittedOnly: settings.lenders.length > 0,
  };
}

export function creditDeskSettings(
  settings: DeskSettings,
  resolver: Resolver,
): Record<"maxUnderwriterLimit" | "gracePeriod" | "writedownPeriod", bigint> {
  return {
    maxUnderwriterLimit: resolver.units(settings.maxUnderwriterLimit),
    gracePeriod: BigInt(settings.gracePeriod),
    writedownPeriod: BigInt(settings.writedownPeriod),
  };
}
