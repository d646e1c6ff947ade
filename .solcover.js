module.exports = {
  skipFiles: ["mocks", "sandbox"],
  // Instrumented code is compiled without the optimizer. This keeps its stack allocation on.
  configureYulOptimizer: true,
  istanbulReporter: ["html", "text", "json", "json-summary"],
  mocha: { timeout: 0 },
};
