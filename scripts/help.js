// Turns a node's page of the manual into its help. The editor renders Markdown itself, so only what would not
// work in its narrow sidebar is rewritten here: the title, the tables and the links.
const fs = require("node:fs");
const path = require("node:path");

const PAGES = path.join(__dirname, "../docs/reference/nodes");
const OPTIONAL = " (optional)";

/** The sidebar never breaks a line within code or a term, and these pages have long examples. */
const STYLE =
  ".red-ui-help:has(.ledbus-help) :is(code, dt) { white-space: normal !important; overflow-wrap: anywhere }";

const escape = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** Markdown is not read inside HTML, so a table's cells may hold only code and bold text. */
const inline = (cell) =>
  escape(cell)
    .replaceAll(/`([^`]+)`/g, "<code>$1</code>")
    .replaceAll(/\*\*([^*]+)\*\*/g, "<b>$1</b>");

const cellsOf = (row) =>
  row
    .split(/(?<!\\)\|/)
    .slice(1, -1)
    .map((cell) => cell.trim().replaceAll("\\|", "|"));

/** The first cell is the term and the last explains it. Those between follow under their headings. */
function definition(headings, cells) {
  let type = "";
  const sentences = [cells.at(-1)];
  for (let column = 1; column < cells.length - 1; column++) {
    if (headings[column] === "Type") type = cells[column];
    else if (cells[column]) sentences.push(`${headings[column]}: ${cells[column]}.`);
  }
  const marked = type.endsWith(OPTIONAL) ? ' class="optional"' : "";
  const types = inline(type.replace(OPTIONAL, "")).replaceAll(", ", " | ");
  const term =
    inline(cells[0].replaceAll("`", "")) + (type && ` <span class="property-type">${types}</span>`);
  return `<dt${marked}>${term}</dt><dd>${inline(sentences.join(" "))}</dd>`;
}

/** The editor's own Markdown for such a list has no optional properties, and breaks at a colon. */
function propertyList(table) {
  const [headings, , ...rows] = table.trim().split("\n").map(cellsOf);
  return `<dl class="message-properties ledbus-help">\n${rows.map((row) => definition(headings, row)).join("\n")}\n</dl>\n`;
}

/** The editor does not serve the manual, so a link to it becomes text, and the pages are named at the end. */
function withoutManualLinks(markdown) {
  const pages = new Set();
  const text = markdown.replaceAll(
    /(!?)\[([^[\]]*)\]\((?!https?:)([^)#]*)[^)]*\)/g,
    (_, picture, words, file) => {
      if (picture) return "";
      const page = path.posix.join("docs/reference/nodes", file);
      if (!page.startsWith("docs/reference/nodes")) pages.add(`- \`${page}\`\n`);
      return words;
    },
  );
  return pages.size
    ? `${text}\n## More in the manual\n\nIn the ledbus package:\n\n${[...pages].join("")}`
    : text;
}

/** The help of the node `type`, from docs/reference/nodes/`name`.md, as the HTML that Node-RED loads. */
function helpOf(type, name) {
  const markdown = withoutManualLinks(fs.readFileSync(path.join(PAGES, `${name}.md`), "utf8"))
    .replace(/^# .*\n+/, "")
    .replaceAll(/^##/gm, "###") // The sidebar folds at third-level headings.
    .replaceAll(/(^\|.*\n)+/gm, propertyList);
  return `<script type="text/markdown" data-help-name="${type}">\n${markdown}</script>\n<style>${STYLE}</style>\n`;
}

module.exports = { helpOf };
