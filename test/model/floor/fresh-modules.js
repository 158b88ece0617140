// A restart must leave nothing behind but files, so each start of Node-RED gets its own copy of ledbus's modules.
const fs = require("node:fs");
const { createRequire } = require("node:module");
const path = require("node:path");
const vm = require("node:vm");

const BUILT = path.join(__dirname, "../../../dist");
/** The simulators throw its errors, which ledbus knows by their class. It holds no state. */
const SHARED = path.join(BUILT, "lib/core/errors.js");

/** Compiled once, as a run restarts many times. */
const compiled = new Map();

function compile(file) {
  const source = fs.readFileSync(file, "utf8");
  return {
    run: vm.compileFunction(source, ["module", "exports", "require"], { filename: file }),
    resolve: createRequire(file).resolve,
  };
}

/** Returns a `require` for paths within dist/, whose modules no other caller has. */
function freshModules() {
  const modules = new Map();
  function load(file) {
    if (!file.startsWith(BUILT + path.sep) || !file.endsWith(".js") || file === SHARED) return require(file);
    if (!modules.has(file)) {
      if (!compiled.has(file)) compiled.set(file, compile(file));
      const { run, resolve } = compiled.get(file);
      const module = { exports: {} };
      modules.set(file, module);
      run(module, module.exports, (name) => load(resolve(name)));
    }
    return modules.get(file).exports;
  }
  return (name) => load(path.join(BUILT, `${name}.js`));
}

module.exports = { freshModules };
