// Ties the controls to the state, and shows it.

import { rasterName, showAbout, showTip } from "./about.js";
import { copyAddress, readAddress, writeAddress } from "./address.js";
import { calculate, listenToCalculator } from "./calculator.js";
import { cellAt } from "./cells.js";
import { draw, drawSoon } from "./drawing.js";
import { zones } from "./features.js";
import { listenToMap } from "./gestures.js";
import { bandOf, byId, data, distinction, offer, rasterOf, state } from "./page.js";
import { toPlace, toPoint } from "./projection.js";
import { listenToSearch } from "./search.js";
import { DECIMALS } from "./text.js";
import { showOutside, showPlace, showValues } from "./values.js";
import { closeIn, fromScreen, isOnScreen, measureView, showWhole, toScreen } from "./view.js";

const TABS = ["values", "calculator", "about"];

function showState() {
  const focused = document.activeElement?.id;
  showChoices();
  showAbout();
  showPlace();
  showValues(chooseMap);
  calculate();
  if (focused?.startsWith("row/")) byId(focused)?.focus();
  drawSoon();
}

function showChoices() {
  const { map } = state;
  byId("map").value = map.name;
  offer(byId("band"), map.bands.map(({ name }, band) => [band, name]), bandOf(map));
  offer(
    byId("raster"),
    map.rasters.map((raster) => [raster.key, rasterName(map, raster)]),
    state.key,
  );
  byId("band").hidden = map.bands.length < 2;
  byId("raster").hidden = map.rasters.length < 2;
  byId("stations").nextSibling.textContent = map.transmitters.length ? "Transmitters" : "Stations";
  const counts = {
    stations: map.stations.length + map.transmitters.length,
    isolines: state.key ? 0 : map.isolines.length,
    zones: zones.length,
  };
  for (const [id, count] of Object.entries(counts)) byId(id).parentElement.hidden = !count;
}

function change(changes) {
  Object.assign(state, changes);
  writeAddress();
  showState();
}

function chooseMap(map) {
  change({ map, key: rasterOf(map, state.key)?.key ?? "" });
}

/** Every stack that has a band of this name turns to it. */
function chooseBand(band) {
  const { name } = state.map.bands[band];
  for (const map of data.maps) {
    const own = map.bands.findIndex((other) => other.name === name);
    if (own >= 0) state.bands.set(map, own);
  }
  change({});
}

function choosePixel(pixel) {
  const place = toPlace(fromScreen(pixel));
  // Rounded first, so that the values are those of the coordinates that are shown and linked to.
  const rounded = (angle) => Number(angle.toFixed(DECIMALS));
  change({
    place: place && { latitude: rounded(place.latitude), longitude: rounded(place.longitude) },
  });
  if (!place) showOutside();
}

function chooseFound(place) {
  const point = toPoint(place);
  if (cellAt(state.map, point)) closeIn(point);
  else showWhole();
  change({ place });
}

function followAddress() {
  readAddress();
  showState();
  measureView();
  const point = state.place && toPoint(state.place);
  if (point && !isOnScreen(toScreen(point))) showWhole();
}

function chooseTab(chosen) {
  for (const id of TABS) {
    byId(id).hidden = id !== chosen;
    byId(`tab-${id}`).setAttribute("aria-selected", id === chosen);
  }
}

function listenToTabs() {
  TABS.forEach((id, n) => {
    byId(`tab-${id}`).addEventListener("click", () => chooseTab(id));
    byId(`tab-${id}`).addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (!step) return;
      const next = TABS.at((n + step) % TABS.length);
      chooseTab(next);
      byId(`tab-${next}`).focus();
    });
  });
}

function listenToChoices() {
  const label = (map) => distinction(map) ? `${map.title} (${map.name})` : map.title;
  offer(byId("map"), data.maps.map((map) => [map.name, label(map)]), state.map.name);
  const acts = {
    map: (name) => chooseMap(data.maps.find((map) => map.name === name)),
    band: (band) => chooseBand(Number(band)),
    raster: (key) => change({ key }),
  };
  for (const [id, act] of Object.entries(acts)) {
    byId(id).addEventListener("change", () => act(byId(id).value));
  }
  byId("switches").addEventListener("change", drawSoon);
  byId("copy").addEventListener("click", copyAddress);
}

listenToChoices();
listenToTabs();
listenToCalculator();
listenToSearch(chooseFound);
listenToMap(choosePixel, showTip);
addEventListener("hashchange", followAddress);
addEventListener("resize", showAbout);
chooseTab("values");
followAddress();
new ResizeObserver(() => {
  measureView();
  draw();
}).observe(byId("stage"));
