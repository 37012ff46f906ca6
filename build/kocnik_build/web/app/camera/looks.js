// Where, and how closely, to look in each frame. What counts as a number is not decided here, but
// in core/kocnik/camera/. No two frames in a row get the same look, so that their agreement means
// something even when the tablet is held quite still.
import { findLines, readLine } from "./ocr.js";

// `side` is that of a square with as many pixels as the detection model is given.
const WIDE = [
  { side: 416, filter: "none" },
  { side: 800, filter: "contrast" },
  { side: 288, filter: "white" },
];
// `line` is the height in pixels at which the detection model is given the number's last line.
const CLOSE = [
  { line: 28, stretch: 1.1, filter: "contrast" },
  { line: 42, stretch: 1.3, filter: "none" },
  { line: 34, stretch: 1, filter: "white" },
  { line: 24, stretch: 1.4, filter: "white" },
];
// Most numbers are read in the first frames, which pass over what is unlikely to be part of one.
const HASTY_FRAMES = 2;
const LARGEST_CLOSE_SIDE = 560;
// The lines read in one frame, by their length in heights: a side full of text takes no longer.
const MOST_TEXT = 60;

const endsANumber = (line) => /\d\d ?- ?\d(?!\d)/.test(line.text);
const digitsIn = (line) => line.text.replace(/\D/g, "").length;

export class Looks {
  #frames = 0;
  #wide = 0;
  #close = 0;
  #closeLeft = 0;
  #focus;

  /** The lines of text in this frame. */
  async read(frame) {
    const look = this.#closeLeft ? this.#closeLook() : this.#wideLook(frame);
    const boxes = await findLines(frame, look.area, look.scale, look.filter);
    const lines = [];
    const hasty = this.#frames++ < HASTY_FRAMES;
    let left = MOST_TEXT;
    for (const box of largestFirst(boxes.flatMap(unstacked))) {
      if (left < 0) break;
      if (hasty && lines.some((line) => endsANumber(line) && isBesideThePoint(box, line))) continue;
      left -= 1 + box.width / box.height;
      lines.push(await readLine(frame, box, look.stretch ?? 1, look.filter));
    }
    this.#focus = focusOn(lines);
    const worth = lines.some(endsANumber) ? CLOSE.length : 1;
    this.#closeLeft = this.#focus ? (this.#closeLeft || worth + 1) - 1 : 0;
    return lines;
  }

  #wideLook({ width, height }) {
    const look = WIDE[this.#wide++ % WIDE.length];
    const area = { x: width / 2, y: height / 2, width, height, angle: 0 };
    return { ...look, area, scale: look.side / Math.sqrt(width * height) };
  }

  #closeLook() {
    const look = CLOSE[this.#close++ % CLOSE.length];
    const { area, lineHeight } = this.#focus;
    const largest = LARGEST_CLOSE_SIDE / Math.sqrt(area.width * area.height);
    return { ...look, area, scale: Math.min(look.line / lineHeight, largest) };
  }
}

// Height counts double, or long lines of small print would come before the number.
const weight = (box) => box.height ** 2 * Math.min(box.width, 8 * box.height);
const largestFirst = (boxes) => boxes.sort((a, b) => weight(b) - weight(a));

/** Small print, the series under a number's `end`, or the keeper's letters over it. */
function isBesideThePoint(box, end) {
  const [x, y] = [box.x - end.x, box.y - end.y];
  const [cos, sin] = [Math.cos(end.angle), Math.sin(end.angle)];
  const [along, down] = [x * cos + y * sin, (y * cos - x * sin) / end.height];
  const indent = (along + (end.width - box.width) / 2) / end.height;
  const inColumn = Math.abs(along) < end.width && Math.abs(down) > 0.6 && Math.abs(down) < 3;
  const isLetters = down > 0 || (indent > 1.5 && box.width > 2 * box.height);
  return box.height < end.height / 2 || (inColumn && isLetters);
}

/** The model may take the two short groups, one over the other, for one upright line. */
function unstacked(box) {
  if (box.height < 1.4 * box.width) return [box];
  const [right, down] = [(-Math.sin(box.angle) * box.height) / 4.4, (Math.cos(box.angle) * box.height) / 4.4];
  const half = (side) => ({ ...box, x: box.x + side * right, y: box.y + side * down, height: box.height / 2 });
  return [half(-1), half(1)];
}

/** The area around every line that may end a number, with room for the rest and for a moving hand. */
function focusOn(lines) {
  const promising = lines.filter((line) => digitsIn(line) >= 4);
  let ends = promising.filter(endsANumber);
  if (!ends.length) ends = promising.sort((a, b) => digitsIn(b) - digitsIn(a)).slice(0, 1);
  if (!ends.length) return undefined;
  const { angle, height: lineHeight } = ends[0];
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const [alongs, acrosses] = [[], []];
  for (const line of ends) {
    const [along, across] = [line.x * cos + line.y * sin, line.y * cos - line.x * sin];
    const before = Math.max(2, 14 - digitsIn(line)) * line.height;
    const after = (endsANumber(line) ? 2 : 5) * line.height;
    alongs.push(along - line.width / 2 - before, along + line.width / 2 + after);
    acrosses.push(across - 4.2 * line.height, across + 1.8 * line.height);
  }
  const span = (all) => [(Math.min(...all) + Math.max(...all)) / 2, Math.max(...all) - Math.min(...all)];
  const [[along, width], [across, height]] = [span(alongs), span(acrosses)];
  const area = { x: along * cos - across * sin, y: along * sin + across * cos, width, height, angle };
  return { area, lineHeight };
}
