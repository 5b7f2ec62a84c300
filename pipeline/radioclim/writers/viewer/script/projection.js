// Between places, in degrees, and points, as [column, row] of the grid. See lattice.py.

import { data } from "./page.js";

const { box: [WEST, SOUTH, EAST, NORTH], count: NODES, nodes: TABLE } = data.projection;
const EARTH_KM = 6371;

/** Null where the table does not reach. */
export function toPoint({ latitude, longitude }) {
  const turned = longitude - 360 * Math.round((longitude - (WEST + EAST) / 2) / 360);
  const u = (turned - WEST) / (EAST - WEST) * (NODES - 1);
  const v = (latitude - SOUTH) / (NORTH - SOUTH) * (NODES - 1);
  const point = isInReach(u, v) ? interpolated(u, v) : [NaN];
  return point.every(Number.isFinite) ? point : null;
}

/** By Newton's method from the nearest node. Null where the table does not reach. */
export function toPlace(point) {
  let [u, v] = nearestNode(point);
  for (let turn = 0; turn < 20 && Number.isFinite(u + v); turn++) {
    const here = interpolated(u, v), step = 1e-4;
    const [x, y] = point.map((n, axis) => n - here[axis]);
    if (Math.hypot(x, y) < 1e-6) {
      const latitude = SOUTH + v / (NODES - 1) * (NORTH - SOUTH);
      const longitude = WEST + u / (NODES - 1) * (EAST - WEST);
      return isInReach(u, v) && Math.abs(latitude) <= 90 ? tidy({ latitude, longitude }) : null;
    }
    const slope = (there) => there.map((n, axis) => (n - here[axis]) / step);
    const [a, c] = slope(interpolated(u + step, v)), [b, d] = slope(interpolated(u, v + step));
    u += (d * x - b * y) / (a * d - b * c);
    v += (a * y - c * x) / (a * d - b * c);
  }
  return null;
}

/** With the longitude between −180 and 180. */
export function tidy(place) {
  const turns = Math.abs(place.longitude) > 180 ? Math.round(place.longitude / 360) : 0;
  return { ...place, longitude: Number((place.longitude - 360 * turns).toFixed(9)) };
}

/** Along the great circle, by the haversine formula. */
export function distanceKm(one, other) {
  const radians = Math.PI / 180, haversine = (degrees) => Math.sin(degrees * radians / 2) ** 2;
  const across = Math.cos(one.latitude * radians) * Math.cos(other.latitude * radians);
  const h = haversine(one.latitude - other.latitude) +
    across * haversine(one.longitude - other.longitude);
  return 2 * EARTH_KM * Math.asin(Math.sqrt(h));
}

/** The cubics hold for a step beyond the table. */
function isInReach(u, v) {
  return Math.min(u, v) >= -1 && Math.max(u, v) <= NODES;
}

function interpolated(u, v) {
  const [left, across] = cubicWeights(u), [bottom, up] = cubicWeights(v), point = [0, 0];
  for (let j = 0; j < 4; j++) {
    for (let i = 0; i < 4; i++) {
      const node = 2 * ((bottom + j) * NODES + left + i);
      point[0] += across[i] * up[j] * (TABLE[node] ?? NaN);
      point[1] += across[i] * up[j] * (TABLE[node + 1] ?? NaN);
    }
  }
  return point;
}

/** The first of the four nodes round a position, and Lagrange's weights for them. */
function cubicWeights(position) {
  const first = Math.min(Math.max(Math.floor(position) - 1, 0), NODES - 4);
  const [a, b, c, d] = [0, 1, 2, 3].map((node) => position - first - node);
  return /** @type {const} */ ([first, [
    -b * c * d / 6,
    a * c * d / 2,
    -a * b * d / 2,
    a * b * c / 6,
  ]]);
}

/** Not of the first or last row, which may be a pole. */
function nearestNode([x, y]) {
  let best = 0, least = Infinity;
  for (let node = NODES; node < NODES * (NODES - 1); node++) {
    const apart = ((TABLE[2 * node] ?? NaN) - x) ** 2 + ((TABLE[2 * node + 1] ?? NaN) - y) ** 2;
    if (apart < least) [best, least] = [node, apart];
  }
  return [best % NODES, Math.floor(best / NODES)];
}
