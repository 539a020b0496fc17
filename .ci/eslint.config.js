const js = require("@eslint/js");
const globals = require("globals");

module.exports = [
  { ignores: ["build*/"] },
  js.configs.recommended,
  { files: ["src/page/*.js"], languageOptions: { globals: globals.browser } },
  {
    files: ["tests/**/*.js", ".ci/*.js"],
    languageOptions: { sourceType: "commonjs", globals: globals.node },
  },
];
