// How well text stands out from its ground, as WCAG 2 measures it.
/* global document, getComputedStyle, NodeFilter */
const { colord, extend } = require("colord");

extend([require("colord/plugins/a11y")]);

/** Each visible piece of text in a locator, with its contrast and whether its ground is dark. */
async function textContrasts(locator) {
  const pieces = await locator.evaluate((root) => {
    const groundOf = (element) => {
      const ground = getComputedStyle(element).backgroundColor;
      return ground.startsWith("rgb(") || !element.parentElement ? ground : groundOf(element.parentElement);
    };
    /** As it shows: an ink may be translucent, or mixed in a notation that colord does not read. */
    const canvas = document.createElement("canvas").getContext("2d", { willReadFrequently: true });
    const inkOf = (element) => {
      for (canvas.fillStyle of [groundOf(element), getComputedStyle(element).color])
        canvas.fillRect(0, 0, 1, 1);
      return `rgb(${canvas.getImageData(0, 0, 1, 1).data.slice(0, 3).join()})`;
    };
    const found = [];
    const walker = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
      const { data, parentElement } = walker.currentNode;
      if (!data.trim() || !parentElement.checkVisibility()) continue;
      found.push({ text: data, ink: inkOf(parentElement), ground: groundOf(parentElement) });
    }
    return found;
  });
  return pieces.map(({ text, ink, ground }) => ({
    text,
    contrast: colord(ink).contrast(ground),
    onDark: colord(ground).isDark(),
  }));
}

module.exports = { textContrasts };
