// Finding a town, a station or a transmitter by its name, or a place by its coordinates.

import { stationsOf, towns, transmittersOf } from "./features.js";
import { byId, data, element, fill, remembered, soft } from "./page.js";
import { tidy } from "./projection.js";
import { coordinatesText, plain, typedPlace } from "./text.js";

const MOST_MATCHES = 8;

/** In the order in which equal matches are offered. */
const namedPlaces = remembered(() => {
  const once = (
    placesOf,
  ) => [...new Map(data.maps.flatMap(placesOf).map((p) => [p.name, p])).values()];
  const kinds = [
    [towns.filter((town) => town.inside), ""],
    [once(transmittersOf), "transmitter"],
    [once(stationsOf), "station"],
    [towns.filter((town) => !town.inside), "outside the region"],
  ];
  return kinds.flatMap(([places, kind]) => places.map((p) => ({ ...p, kind, key: plain(p.name) })));
});

function matchesOf(text) {
  const typed = typedPlace(text), key = plain(text);
  if (typed) return [tidy(typed)];
  const tests = [
    (name) => name === key,
    (name) => name.startsWith(key),
    (name) => name.includes(` ${key}`),
    (name) => name.includes(key),
  ];
  const found = tests.flatMap((test) => namedPlaces().filter((place) => test(place.key)));
  return [...new Set(found)].slice(0, MOST_MATCHES);
}

/** `choose` is given a place. */
export function listenToSearch(choose) {
  const input = byId("search"), list = byId("matches");
  let matches = [], active = 0;

  function show(isOpen) {
    list.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
    input.setAttribute("aria-activedescendant", isOpen && matches.length ? `match-${active}` : "");
    const options = matches.map((place, n) => option(place, n, n === active, () => take(place)));
    const advice = "No such town here. Try a larger one, or type a latitude and then a longitude.";
    fill(
      list,
      ...options,
      isOpen && !options.length && element("li", { role: "alert" }, soft(advice)),
    );
  }

  function search() {
    [matches, active] = [input.value.trim() ? matchesOf(input.value) : [], 0];
    show(Boolean(input.value.trim()));
  }

  function take({ name, latitude, longitude }) {
    input.value = name ?? input.value;
    show(false);
    if (matchMedia("(pointer: coarse)").matches) input.blur(); // The keyboard hides the map.
    choose({ name, latitude, longitude });
  }

  input.addEventListener("input", search);
  input.addEventListener("focus", () => input.select());
  input.addEventListener("blur", () => show(false));
  input.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && matches.length) {
      event.preventDefault();
      active = (active + step + matches.length) % matches.length;
      show(true);
    }
    if (event.key === "Enter" && matches.length) take(matches[active]);
    if (event.key === "Escape") show(false);
  });
  list.addEventListener("mousedown", (event) => event.preventDefault()); // Keeps the focus.
}

function option(place, number, isActive, take) {
  const made = element(
    "li",
    { id: `match-${number}`, role: "option", "aria-selected": isActive },
    element("span", {}, place.name ?? coordinatesText(place)),
    place.name && soft(place.kind || coordinatesText(place)),
  );
  made.addEventListener("click", take);
  return made;
}
