// Outlines, towns and stations, in the grid's columns and rows.

import { data, remembered } from "./page.js";
import { distanceKm, toPoint } from "./projection.js";

const CELLS_A_STEP = Math.max(data.rows, data.columns) / data.steps;

function vertices(line) {
  const points = [];
  for (let n = 0, x = 0, y = 0; n < line.length; n += 2) {
    x += line[n];
    y += line[n + 1];
    points.push([x * CELLS_A_STEP, y * CELLS_A_STEP]);
  }
  return points;
}

/** A function from the view's scale to a path, without the detail that would not show. */
function pathsOf(lines) {
  const byLevel = remembered((level) => pathOf(lines, 2 ** -level));
  return (scale) => byLevel(Math.ceil(Math.log2(scale)));
}

function pathOf(lines, shortestStep) {
  const path = new Path2D();
  for (const points of lines) {
    let [lastX, lastY] = points[0];
    path.moveTo(lastX, lastY);
    for (const [x, y] of points) {
      if (Math.abs(x - lastX) + Math.abs(y - lastY) < 2 * shortestStep) continue;
      path.lineTo(x, y);
      [lastX, lastY] = [x, y];
    }
    path.lineTo(points.at(-1)[0], points.at(-1)[1]);
  }
  return path;
}

function outline(lines) {
  const rings = lines.map(vertices);
  return { rings, pathAt: pathsOf(rings) };
}

/** By the even-odd rule. */
export function holds({ rings }, [x, y]) {
  let isInside = false;
  for (const ring of rings) {
    for (let n = 1; n < ring.length; n++) {
      const [x0, y0] = ring[n - 1], [x1, y1] = ring[n];
      if (y0 > y !== y1 > y && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)) isInside = !isInside;
    }
  }
  return isInside;
}

function placed(rows, describe) {
  const places = rows.map(([name, longitude, latitude, ...rest]) => {
    return {
      name,
      longitude,
      latitude,
      point: toPoint({ longitude, latitude }),
      ...describe(...rest),
    };
  });
  return places.filter((place) => place.point);
}

export const land = outline(data.land),
  borders = outline(data.borders),
  region = outline(data.region);
export const zones = data.zones.map(({ name, lines }) => ({ name, ...outline(lines) }));
/** The largest come first. */
export const towns = placed(data.towns, (population, inside) => ({ population, inside }));
export const stationsOf = remembered((map) => placed(map.stations, (values) => ({ values })));
export const transmittersOf = remembered((map) => placed(map.transmitters, () => ({})));

/** For a map, a function from a band's number to its lines and their paths. */
export const isolinesOf = remembered((map) =>
  remembered((number) => {
    const own = map.isolines.filter(([band]) => band === number);
    const lines = own.map(([, value, line]) => ({ value, points: vertices(line) }));
    return { lines, pathAt: pathsOf(lines.map((line) => line.points)) };
  })
);

/** The nearest of some places with its distance as `km`, or null if there are none. */
export function nearest(places, place) {
  let found = null;
  for (const other of places) {
    const km = distanceKm(place, other);
    if (!found || km < found.km) found = { ...other, km };
  }
  return found;
}
