// Moving the map and choosing a place on it, by mouse, fingers or keys.

import { drawSoon } from "./drawing.js";
import { byId } from "./page.js";
import { panBy, showWhole, view, zoomBy } from "./view.js";

/** A pointer that moves less than this has clicked. */
const SLIP_PX = 6;

/** `choose` and `hover` are given a pixel. `hover` gets null when the pointer has left. */
export function listenToMap(choose, hover) {
  const canvas = byId("canvas");
  listenToPointers(canvas, choose, hover);
  listenToKeys(canvas, choose);
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    // A touchpad's pinch comes as small steps with Ctrl, and some wheels count in lines.
    const pixels = event.deltaY * (event.deltaMode ? 30 : event.ctrlKey ? 5 : 1);
    zoomBy(2 ** (-Math.min(Math.max(pixels, -300), 300) / 300), pixelOf(event));
    drawSoon();
  }, { passive: false });
  const buttons = {
    "zoom-in": () => zoomBy(2),
    "zoom-out": () => zoomBy(0.5),
    "zoom-all": showWhole,
  };
  for (const [id, act] of Object.entries(buttons)) {
    byId(id).addEventListener("click", () => {
      act();
      drawSoon();
    });
  }
}

function pixelOf(event) {
  const { left, top } = byId("canvas").getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}

function apart(one, other) {
  return Math.hypot(other[0] - one[0], other[1] - one[1]);
}

function listenToPointers(canvas, choose, hover) {
  const pointers = new Map();
  let isDragging = false;
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    canvas.setPointerCapture(event.pointerId);
    canvas.classList.add("pointed");
    pointers.set(event.pointerId, pixelOf(event));
    isDragging = pointers.size > 1;
    hover(null);
  });
  canvas.addEventListener("pointermove", (event) => {
    const before = pointers.get(event.pointerId), now = pixelOf(event);
    if (!before) return hover(event.pointerType === "mouse" ? now : null);
    isDragging ||= apart(before, now) > SLIP_PX;
    if (!isDragging) return;
    pointers.set(event.pointerId, now);
    const other = [...pointers.values()].find((pixel) => pixel !== now);
    panBy((now[0] - before[0]) / pointers.size, (now[1] - before[1]) / pointers.size);
    if (other) {
      const middle = now.map((n, axis) => (n + other[axis]) / 2);
      zoomBy(Math.max(apart(now, other), 1) / Math.max(apart(before, other), 1), middle);
    }
    drawSoon();
  });
  canvas.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && !isDragging) choose(pixelOf(event));
  });
  canvas.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener("pointerleave", () => hover(null));
  canvas.addEventListener("dblclick", (event) => {
    zoomBy(2, pixelOf(event));
    drawSoon();
  });
}

function listenToKeys(canvas, choose) {
  const chooseMiddle = () => choose([view.width / 2, view.height / 2]);
  const acts = {
    ArrowLeft: (step) => panBy(step, 0),
    ArrowRight: (step) => panBy(-step, 0),
    ArrowUp: (step) => panBy(0, step),
    ArrowDown: (step) => panBy(0, -step),
    "+": () => zoomBy(1.5),
    "=": () => zoomBy(1.5),
    "-": () => zoomBy(1 / 1.5),
    "0": showWhole,
    Enter: chooseMiddle,
    " ": chooseMiddle,
  };
  canvas.addEventListener("keydown", (event) => {
    if (!(event.key in acts) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    canvas.classList.remove("pointed");
    acts[event.key](event.shiftKey ? 5 : 40);
    drawSoon();
  });
  canvas.addEventListener("blur", () => canvas.classList.remove("pointed"));
}
