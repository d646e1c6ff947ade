module.exports = {
  skipFiles: ["mocks", "sandbox"],
  // Without this, the instrumented code runs out of stack.
  configureYulOptimizer: true,
  istanbulReporter: ["html", "text", "json", "json-summary"],
  // Instrumented code costs more, so tests that are about gas cannot hold.
  mocha: { grep: "\\[gas\\]", invert: true, timeout: 0 },
};
