import { expect } from "chai";
import { deployCore } from "../support/core";
import { ethers, upgrades } from "../support/hardhat";

describe("MarketFactory", () => {
  for (const name of ["PairFactory", "DeskFactory", "StakingFactory", "FirstLossFactory", "LoanTokenFactory"]) {
    it(`${name} needs a registry, and passes OpenZeppelin's upgrade checks`, async () => {
      const { authority, registry, guardian } = await deployCore();
      const code = await ethers.getContractFactory(name);
      await expect(code.deploy(authority, guardian))
        .to.be.revertedWithCustomError(code, "InvalidAddress")
        .withArgs("registry", guardian);
      const constructorArgs = [authority.target, registry.target];
      await expect(upgrades.validateImplementation(code, { kind: "uups", constructorArgs })).to.be.fulfilled;
    });
  }
});
