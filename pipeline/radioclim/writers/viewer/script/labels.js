// Text on the map. Whatever is written first keeps its room, so that no labels collide.

import { data } from "./page.js";
import { isOnScreen, toScreen, view } from "./view.js";

const FAMILY = "system-ui, sans-serif";
/** One town is named for this many square pixels, and an isoline once in this many pixels. */
const AREA_A_TOWN = 16000, ISOLINE_SPACING = 380;

export class Labels {
  /** `taken` are boxes as [left, top, right, bottom]. */
  constructor(context, taken) {
    this.context = context;
    this.taken = taken;
  }

  /** Claims the room round a pixel, if it is free and on the screen. */
  claim(pixel, width, height) {
    const [x, y] = pixel;
    const [left, top, right, bottom] = [
      x - width / 2,
      y - height / 2,
      x + width / 2,
      y + height / 2,
    ];
    const isFree = isOnScreen([left, top]) && isOnScreen([right, bottom]) &&
      !this.taken.some((box) => left < box[2] && right > box[0] && top < box[3] && bottom > box[1]);
    if (isFree) this.taken.push([left, top, right, bottom]);
    return isFree;
  }

  width(text, font) {
    this.context.font = `${font} ${FAMILY}`;
    return this.context.measureText(text).width;
  }

  /** In the font that was last measured. */
  write(text, pixel, colour, angle = 0, halo = "rgb(255 255 255 / 85%)") {
    const { context } = this;
    context.save();
    context.translate(pixel[0], pixel[1]);
    context.rotate(angle);
    Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 3 });
    Object.assign(context, { fillStyle: colour, strokeStyle: halo, lineJoin: "round" });
    context.strokeText(text, 0, 0);
    context.fillText(text, 0, 0);
    context.restore();
  }

  /** Names a dot on whichever side has room. */
  beside(text, pixel, font, colour) {
    const [x, y] = pixel;
    const width = this.width(text, font), away = width / 2 + 7;
    const sides = [[x + away, y], [x - away, y], [x, y - 13], [x, y + 14]];
    const side = sides.find((middle) => this.claim(middle, width + 4, 16));
    if (side) this.write(text, side, colour);
    return Boolean(side);
  }

  towns(towns) {
    let room = view.width * view.height / AREA_A_TOWN + 2;
    let roomOutside = room / 4;
    const named = [];
    for (const town of towns) {
      if (!town.inside && roomOutside < 1) continue;
      const pixel = toScreen(town.point), [x, y] = pixel;
      if (!isOnScreen(pixel) || named.some(([u, v]) => Math.hypot(u - x, v - y) < 48)) continue;
      const font = town.inside && town.population > 200_000 ? "600 13px" : "12px";
      const colour = town.inside ? "#14191e" : "#66707a";
      if (!this.beside(town.name, pixel, font, colour)) continue;
      named.push(pixel);
      if (!town.inside) roomOutside--;
      this.taken.push([x - 4, y - 4, x + 4, y + 4]);
      Object.assign(this.context, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 2 });
      this.context.strokeRect(x - 2, y - 2, 4, 4);
      this.context.fillRect(x - 2, y - 2, 4, 4);
      if (--room <= 0) return;
    }
  }

  countries() {
    for (const [name, x, y, radius] of data.countries) {
      const text = name.toUpperCase(),
        width = this.width(text, "600 11px"),
        pixel = toScreen([x, y]);
      if (width < 3.5 * radius * view.scale && this.claim(pixel, width + 6, 16)) {
        this.write(text, pixel, "#7d858c", 0, "transparent");
      }
    }
  }

  /** At even steps along each line, so that the labels stay put while the map is moved. */
  isolines(lines) {
    for (const { value, points } of lines) {
      const text = String(value).replace("-", "−");
      let walked = ISOLINE_SPACING - 70;
      for (let n = 1; n < points.length - 1; n++) {
        walked += view.scale *
          Math.hypot(points[n][0] - points[n - 1][0], points[n][1] - points[n - 1][1]);
        if (walked < ISOLINE_SPACING) continue;
        walked = 0;
        const pixel = toScreen(points[n]), [[x0, y0], [x1, y1]] = [points[n - 1], points[n + 1]];
        const room = isOnScreen(pixel) && this.width(text, "italic 11px") + 10;
        if (room && this.claim(pixel, room, room)) {
          this.write(text, pixel, "#14191e", Math.atan((y1 - y0) / (x1 - x0)) || 0);
        }
      }
    }
  }
}
