// The rasters' values, unpacked as they are needed. This undoes packing.py.

import { byId, data, remembered } from "./page.js";
import { significant } from "./text.js";

const BLOCK = 16;
const stripsOf = remembered((id) => byId(id).textContent.split(" "));
/** The strip that was last read of each raster. */
const lastRead = new Map();

export function shapeOf(map) {
  return [Math.ceil(data.rows / map.stride), Math.ceil(data.columns / map.stride)];
}

/** The codes of one strip of rows. */
export function unpackStrip(map, key, band, strip) {
  const [rows, columns] = shapeOf(map);
  const strips = Math.ceil(rows / data.stripRows);
  const bytes = atob(stripsOf(`cells/${map.name}/${key}`)[band * strips + strip]);
  const count = Math.min(data.stripRows, rows - strip * data.stripRows) * columns;
  const codes = unpackBits(bytes, Math.ceil(count / BLOCK)).subarray(0, count);
  for (let start = 0; start < count; start += columns) {
    let sum = 0;
    for (let n = start; n < start + columns; n++) {
      sum = (sum + ((codes[n] >>> 1) ^ -(codes[n] & 1))) | 0;
      codes[n] = start ? sum + codes[n - columns] : sum;
    }
  }
  return codes;
}

function unpackBits(bytes, blocks) {
  const numbers = new Int32Array(blocks * BLOCK);
  for (let block = 0, at = blocks; block < blocks; block++) {
    for (let bit = 0; bit < bytes.charCodeAt(block); bit++, at += 2) {
      const plane = bytes.charCodeAt(at) | (bytes.charCodeAt(at + 1) << 8);
      for (let n = 0; n < BLOCK; n++) numbers[block * BLOCK + n] |= ((plane >> n) & 1) << bit;
    }
  }
  return numbers;
}

export function decoded(code, [digits, exponent]) {
  if (code === 0) return NaN;
  if (code === 1) return 0;
  const first = 10 ** (digits - 1), rank = Math.abs(code) - 2;
  const power = exponent + Math.floor(rank / (9 * first)) - (digits - 1);
  const mantissa = Math.sign(code) * (first + rank % (9 * first));
  return power < 0 ? mantissa / 10 ** -power : mantissa * 10 ** power;
}

/** The row and column, among a map's own, of the cell that holds a point. Null off the grid. */
export function cellAt(map, point) {
  // A place that is typed on the very edge of two cells belongs to the eastern or southern one.
  const [x, y] = point?.map((n) => n + 1e-6) ?? [];
  const isOnGrid = x >= 0 && x < data.columns && y >= 0 && y < data.rows;
  return isOnGrid ? [Math.floor(y / map.stride), Math.floor(x / map.stride)] : null;
}

/** NaN where there is none. */
export function valueAt(map, key, band, point) {
  const cell = cellAt(map, point);
  if (!cell || !(key in map.decimals)) return NaN;
  const strip = Math.floor(cell[0] / data.stripRows), raster = `${map.name}/${key}`;
  let last = lastRead.get(raster);
  if (last?.band !== band || last.strip !== strip) {
    last = { band, strip, codes: unpackStrip(map, key, band, strip) };
    lastRead.set(raster, last);
  }
  const code = last.codes[(cell[0] % data.stripRows) * shapeOf(map)[1] + cell[1]];
  return decoded(code, map.decimals[key]);
}

/** With all the digits that the page has of it, or the name of its class. Empty for none. */
export function textAt(map, key, band, point) {
  const value = valueAt(map, key, band, point);
  if (Number.isNaN(value)) return "";
  const style = map.rasters.find((raster) => raster.key === key)?.style;
  if (style?.kind === "classes") return style.labels[style.values.indexOf(value)] ?? String(value);
  return significant(value, map.decimals[key][0]);
}
