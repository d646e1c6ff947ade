# A deployment of Usance. Try it with `usance dev`, and put it on a testnet with `usance deploy --network sepolia`.
# `usance check usance.yaml` says in plain words what it will do.
name: My markets

# Names for accounts. Each is an address, or "signer N": your Nth key, counting from 0.
accounts:
  operator: signer 0

governance:
  admin: operator # Upgrades and changes settings. With real money, make this a Safe's address.
  guardian: operator # Can pause at once, and nothing else.
  treasury: operator # Receives the fees.
  delay: 0 days # How long each change by the admin is announced first. With real money, give users time to leave.

tokens:
  # Sandbox tokens have a faucet, and a price that the admin can move.
  USDC:
    sandbox:
      decimals: 6
      price: $1
  WETH:
    wrappedNative: true
    sandbox:
      decimals: 18
      price: $2,000
  # A token that exists:
  # LINK:
  #   address: 0x...
  #   feed: 0x... # Its Chainlink feed in US dollars.
  #   maxPriceAge: 25 hours # A little more than that feed's heartbeat.

# The address of a Uniswap V2 style router, or "sandbox" for a new Uniswap V2 with funded pools.
router: sandbox

# The types are pair, line, desk, staking, firstloss and itoken. A market can be added later, and deployed then.
markets:
  usdc-weth:
    type: pair
    asset: USDC # What is lent.
    collateral: WETH
    borrowLtv: 72.5% # A loan may be this much of its collateral's value,
    maxLtv: 75% # and is liquidated above this.
    liquidationFee: 10%
    protocolFee: 10% # The treasury's part of the interest.
    minDebt: 100 USDC
    rate:
      model: variable # Or linear, with min, vertex, max and vertexUtilization.
