// The linter's rules for the report's scripts, which run in a browser and share one scope.

const browser = ["console", "document", "Event", "innerHeight", "MouseEvent", "window"];
const rules = [
  "array-callback-return", "consistent-return", "eqeqeq", "no-const-assign", "no-dupe-keys", "no-redeclare", "no-shadow",
  "no-undef", "no-unreachable", "no-unsafe-optional-chaining", "no-unused-vars", "no-var", "prefer-const",
];

export default [{
  files: ["**/*.js"],
  languageOptions: { sourceType: "script", globals: Object.fromEntries(browser.map((name) => [name, "readonly"])) },
  rules: Object.fromEntries(rules.map((rule) => [rule, "error"])),
}];
