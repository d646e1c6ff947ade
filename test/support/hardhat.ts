// All that tests take from Hardhat, so that a change of framework touches this folder alone.
import "./clock";

export { anyValue } from "@nomicfoundation/hardhat-chai-matchers/withArgs";
export { loadFixture, setBalance, takeSnapshot } from "@nomicfoundation/hardhat-network-helpers";
export { artifacts, ethers, network, upgrades } from "hardhat";
