// A raster as an image in its style's colours, and the legend that explains them.

import { decoded, shapeOf, unpackStrip } from "./cells.js";
import { byId, data, element, fill } from "./page.js";

const MOST_KEYS = 40, PX_A_LETTER = 7.5;
let lastImage = { id: "", canvas: null };

/** A pixel for each cell. */
export function imageOf(map, raster, band) {
  const id = `${map.name}/${raster.key}/${band}`;
  if (lastImage.id !== id) lastImage = { id, canvas: painted(map, raster, band) };
  return lastImage.canvas;
}

function painted(map, { key, style }, band) {
  const [height, width] = shapeOf(map), image = new ImageData(width, height);
  const pixels = new Uint32Array(image.data.buffer), palette = style.colours.map(asPixel);
  const known = new Map([[0, 0]]);
  for (let strip = 0, at = 0; strip * data.stripRows < height; strip++) {
    for (const code of unpackStrip(map, key, band, strip)) {
      let pixel = known.get(code);
      if (pixel === undefined) {
        pixel = palette[classOf(decoded(code, map.decimals[key]), style.breaks)];
        known.set(code, pixel);
      }
      pixels[at++] = pixel;
    }
  }
  const canvas = element("canvas", { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

/** A class holds the values above its lower break, up to its upper one. */
function classOf(value, breaks) {
  let index = 0;
  while (index < breaks.length - 2 && value > breaks[index + 1]) index++;
  return index;
}

function asPixel(colour) {
  const bytes = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
  return new Uint32Array(Uint8Array.of(...bytes, 255).buffer)[0];
}

/** `caption` is an element. */
export function showLegend({ style }, caption) {
  const isRamp = style.kind === "bands" && style.colours.length > 1;
  fill(byId("legend"), caption, isRamp ? ramp(style) : keys(style));
}

function ramp({ colours, breaks, labels }) {
  const cuts = breaks.slice(1, -1).map((cut) => String(cut).replace("-", "−"));
  const room = Math.min(byId("legend").clientWidth - 26, 736) / colours.length;
  const every = Math.ceil((Math.max(...cuts.map((cut) => cut.length)) * PX_A_LETTER + 4) / room);
  const zero = Math.max(cuts.indexOf("0"), 0);
  const steps = colours.map((colour, n) => {
    const label = n < cuts.length && (n - zero) % every === 0 && element("span", {}, cuts[n]);
    return element("span", { style: `background: ${colour}`, title: labels[n] }, label);
  });
  return element("div", { class: "ramp" }, ...steps);
}

function keys({ colours, labels }) {
  const shown = labels.slice(0, MOST_KEYS).map((label, n) => {
    return element("span", {}, element("i", { style: `background: ${colours[n]}` }), label);
  });
  const more = labels.length - shown.length;
  return element("div", { class: "keys" }, ...shown, more > 0 && `and ${more} more`);
}
