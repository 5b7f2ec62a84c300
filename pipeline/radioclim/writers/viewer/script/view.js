// The part of the grid that the canvas shows.

import { byId, data } from "./page.js";

/** The top margin is wider by the row of switches. */
const MARGIN_PX = 20, SWITCHES_PX = 28, LARGEST_CELL_PX = 120;

/** The point in the middle, the pixels to a cell, and the canvas's size in CSS pixels. */
export const view = { x: 0, y: 0, scale: 1, width: 0, height: 0, isWhole: true };

/** @param {number[]} point */
export function toScreen([x, y]) {
  return [(x - view.x) * view.scale + view.width / 2, (y - view.y) * view.scale + view.height / 2];
}

/** @param {number[]} pixel */
export function fromScreen([x, y]) {
  return [(x - view.width / 2) / view.scale + view.x, (y - view.height / 2) / view.scale + view.y];
}

/** @param {number[]} pixel */
export function isOnScreen([x, y], margin = 0) {
  return x > margin && y > margin && x < view.width - margin && y < view.height - margin;
}

function wholeScale() {
  const room = (pixels) => Math.max(pixels - 2 * MARGIN_PX, 1);
  return Math.min(room(view.width) / data.columns, room(view.height - SWITCHES_PX) / data.rows);
}

export function showWhole() {
  const scale = wholeScale(), y = (data.rows - SWITCHES_PX / scale) / 2;
  Object.assign(view, { x: data.columns / 2, y, scale, isWhole: true });
}

export function measureView() {
  const { width, height } = byId("canvas").getBoundingClientRect();
  Object.assign(view, { width, height });
  if (view.isWhole) showWhole();
}

/** The middle stays on the grid, so that the map cannot be lost. */
export function centreOn([x, y]) {
  view.x = Math.min(Math.max(x, 0), data.columns);
  view.y = Math.min(Math.max(y, 0), data.rows);
  view.isWhole = false;
}

export function panBy(right, down) {
  centreOn([view.x - right / view.scale, view.y - down / view.scale]);
}

/** What lies under `pixel` stays there. */
export function zoomBy(factor, pixel = [view.width / 2, view.height / 2]) {
  const before = fromScreen(pixel), least = 0.8 * wholeScale();
  view.scale = Math.min(
    Math.max(view.scale * factor, least),
    Math.max(LARGEST_CELL_PX, 16 * least),
  );
  const after = fromScreen(pixel);
  centreOn([view.x + before[0] - after[0], view.y + before[1] - after[1]]);
}

/** Close enough to see the surroundings of a point, but not mere cells. */
export function closeIn(point) {
  view.scale = Math.max(view.scale, Math.min(4 * wholeScale(), 6));
  centreOn(point);
}
