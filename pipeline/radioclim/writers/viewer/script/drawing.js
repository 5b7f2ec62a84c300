// The map on its canvas, from the sea up to the chosen place.

import { cellAt } from "./cells.js";
import { imageOf } from "./colours.js";
import {
  borders,
  isolinesOf,
  land,
  region,
  stationsOf,
  towns,
  transmittersOf,
  zones,
} from "./features.js";
import { Labels } from "./labels.js";
import { bandOf, byId, data, rasterOf, state } from "./page.js";
import { distanceKm, toPlace, toPoint } from "./projection.js";
import { distanceText } from "./text.js";
import { fromScreen, isOnScreen, toScreen, view } from "./view.js";

const BEYOND = "#fafbfc", SEA = "#dceaf4", LAND = "#f1efea", INK = "#14191e", MARK = "#e0241b";
const context = byId("canvas").getContext("2d");
/** A neighbour's town must be this much larger to be named before one of the region's own. */
const HOME_ADVANTAGE = 8;
const townsByRank = [...towns].sort((one, other) => rankOf(other) - rankOf(one));
let isDrawingDue = false;

function rankOf(town) {
  return town.population * (town.inside ? HOME_ADVANTAGE : 1);
}

export function drawSoon() {
  if (!isDrawingDue) requestAnimationFrame(draw);
  isDrawingDue = true;
}

export function draw() {
  isDrawingDue = false;
  const { map } = state, number = map.bands[bandOf(map)].number;
  const isolines = byId("isolines").checked && !state.key ? isolinesOf(map)(number) : null;
  const point = state.place && toPoint(state.place);
  clear();
  context.save();
  context.translate(...toScreen([0, 0]));
  context.scale(view.scale, view.scale);
  drawGround();
  drawCells();
  stroke(borders.pathAt(view.scale), "rgb(110 120 130 / 70%)", 0.8);
  if (isolines) stroke(isolines.pathAt(view.scale), "rgb(0 0 0 / 45%)", 0.8);
  if (zones.length && byId("zones").checked) drawZones();
  stroke(region.pathAt(view.scale), "#3c444b", 1);
  drawChosenCell(point);
  context.restore();
  drawMarks(isolines, point);
  showScale();
}

function clear() {
  const { canvas } = context, ratio = devicePixelRatio;
  const [width, height] = [view.width, view.height].map((pixels) => Math.round(pixels * ratio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.setTransform(ratio, 0, 0, ratio, 0, 0);
  Object.assign(context, { fillStyle: BEYOND, lineJoin: "bevel" });
  context.fillRect(0, 0, view.width, view.height);
}

function stroke(path, colour, pixels) {
  Object.assign(context, { strokeStyle: colour, lineWidth: pixels / view.scale });
  context.stroke(path);
}

function drawGround() {
  const [left, bottom, right, top] = data.sheet, sheet = new Path2D();
  sheet.rect(left, top, right - left, bottom - top);
  context.fillStyle = SEA;
  context.fill(sheet);
  context.fillStyle = LAND;
  context.fill(land.pathAt(view.scale), "evenodd");
  stroke(sheet, "#d9dee3", 1);
}

function drawCells() {
  const { map } = state, image = imageOf(map, rasterOf(map, state.key), bandOf(map));
  context.imageSmoothingEnabled = view.scale * map.stride < 2;
  context.drawImage(image, 0, 0, image.width * map.stride, image.height * map.stride);
}

function drawZones() {
  const paths = zones.map((zone) => zone.pathAt(view.scale));
  context.save();
  context.clip(region.pathAt(view.scale), "evenodd");
  for (const path of paths) stroke(path, "rgb(255 255 255 / 70%)", 2.6);
  for (const path of paths) stroke(path, "#3c444b", 0.9);
  context.restore();
}

function drawChosenCell(point) {
  const { stride } = state.map, cell = cellAt(state.map, point), square = new Path2D();
  if (!cell || view.scale * stride < 16) return;
  square.rect(cell[1] * stride, cell[0] * stride, stride, stride);
  stroke(square, "#fff", 1.5);
}

function drawMarks(isolines, point) {
  const labels = new Labels(context, controlBoxes()), pin = point && toScreen(point);
  if (pin) labels.taken.push([pin[0] - 9, pin[1] - 27, pin[0] + 9, pin[1] - 8]);
  if (byId("stations").checked) drawStations(labels);
  if (byId("towns").checked) {
    labels.countries();
    labels.towns(townsByRank);
  }
  if (isolines) labels.isolines(isolines.lines);
  if (pin) drawPin(pin);
}

function controlBoxes() {
  return ["switches", "zoom", "scale", "credit"].map(byId).map((control) => {
    const { offsetLeft: left, offsetTop: top } = control;
    return [left, top, left + control.offsetWidth, top + control.offsetHeight];
  });
}

function drawStations(labels) {
  const shown = (places) => places.filter((place) => isOnScreen(toScreen(place.point)));
  const stations = shown(stationsOf(state.map)), masts = shown(transmittersOf(state.map));
  const radius = Math.min(
    Math.max(0.15 * Math.sqrt(view.width * view.height / stations.length) - 1, 1.5),
    3.5,
  );
  const path = new Path2D();
  for (const [x, y] of stations.map((station) => toScreen(station.point))) {
    path.moveTo(x + radius, y);
    path.arc(x, y, radius, 0, 2 * Math.PI);
  }
  for (const [x, y] of masts.map((mast) => toScreen(mast.point))) {
    path.moveTo(x, y - 7);
    path.lineTo(x + 6, y + 4);
    path.lineTo(x - 6, y + 4);
    path.closePath();
  }
  Object.assign(context, {
    fillStyle: "#fff",
    strokeStyle: INK,
    lineWidth: radius > 2 ? 1.2 : 0.7,
  });
  context.fill(path);
  context.stroke(path);
  for (const mast of masts.length <= 30 ? masts : []) {
    labels.beside(mast.name, toScreen(mast.point), "600 12px", INK);
  }
}

function drawPin(pixel) {
  const [x, y] = pixel;
  const pin = new Path2D(`M${x} ${y}c-3-7-8-11-8-17a8 8 0 0 1 16 0c0 6-5 10-8 17z`),
    eye = new Path2D();
  eye.arc(x, y - 17, 3, 0, 2 * Math.PI);
  Object.assign(context, { fillStyle: MARK, strokeStyle: "#fff", lineWidth: 3 });
  context.stroke(pin);
  context.fill(pin);
  context.fillStyle = "#fff";
  context.fill(eye);
}

/** True from west to east in the middle of the screen. */
function showScale() {
  const ends = [0, 1].map((x) => toPlace(fromScreen([view.width / 2 + x, view.height / 2])));
  const bar = byId("scale"), kmAPixel = ends.every(Boolean) ? distanceKm(ends[0], ends[1]) : 0;
  bar.hidden = !kmAPixel;
  const most = 110 * kmAPixel, decade = 10 ** Math.floor(Math.log10(most));
  const km = decade * [5, 2, 1].find((factor) => factor * decade <= most);
  bar.style.width = `${km / kmAPixel}px`;
  bar.textContent = distanceText(km);
}
