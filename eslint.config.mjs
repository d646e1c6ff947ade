import js from "@eslint/js";
import typescript from "typescript-eslint";

const HARDHAT = { regex: "^(hardhat($|/)|@nomicfoundation/)" };

export default typescript.config(
  { ignores: ["artifacts", "cache", "coverage", "dist", "src/sdk/generated"] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: {
      globals: { console: "readonly", process: "readonly", require: "readonly", __dirname: "readonly" },
    },
  },
  {
    files: ["{deploy,scripts,src}/**/*.ts", "app/**/*.{ts,tsx}"],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
    },
  },
  {
    // These run in a browser.
    files: ["src/sdk/**/*.ts", "src/keeper/pass.ts", "app/**/*.{ts,tsx}"],
    rules: { "no-restricted-imports": ["error", { patterns: [{ regex: "^node:" }, HARDHAT] }] },
  },
  {
    // Tests reach Hardhat through `test/support`.
    files: ["test/**/*.ts"],
    ignores: ["test/support/**"],
    rules: { "no-restricted-imports": ["error", { patterns: [HARDHAT] }] },
  },
  { files: [".solcover.js"], languageOptions: { sourceType: "commonjs" } },
  { files: ["bin/*.js"], rules: { "@typescript-eslint/no-require-imports": "off" } },
);
