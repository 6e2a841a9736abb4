import type { Field } from "../../../src/core/field.ts";
import { type Colour, colourAt, DIVERGING, SEQUENTIAL } from "./colour-maps.ts";
import { type Quantity, QUANTITIES, typicalPeak } from "./quantities.ts";

export interface Colouring {
  readonly values: Float64Array;
  readonly map: readonly Colour[];
  readonly low: number;
  readonly high: number;
}

const ARROW_PIXELS = 20;

export function colouringOf(field: Field, quantity: Quantity): Colouring {
  const values = quantity.of(field);
  const peak = typicalPeak(values, 0.995);
  // Coarse steps keep the scale still from one frame to the next.
  const power = 10 ** Math.floor(Math.log10(peak));
  const high = power * ([1, 1.5, 2, 3, 4, 6, 8].find((step) => step * power >= peak) ?? 10);
  return quantity.isSigned
    ? { values, map: DIVERGING, low: -high, high }
    : { values, map: SEQUENTIAL, low: 0, high };
}

/** Fills the canvas with one cell per vector, y upwards. Invalid vectors stay transparent. */
export function paintField(canvas: HTMLCanvasElement, field: Field, colouring: Colouring): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  context.clearRect(0, 0, canvas.width, canvas.height);
  context.imageSmoothingEnabled = false;
  context.drawImage(cellsOf(field, colouring), 0, 0, canvas.width, canvas.height);
  context.strokeStyle =
    colouring.map === SEQUENTIAL ? "rgb(255 255 255 / 85%)" : "rgb(20 26 34 / 80%)";
  context.lineWidth = 1.1 * devicePixelRatio;
  context.stroke(arrowsOf(field, canvas.width, canvas.height));
}

function cellsOf({ x, y }: Field, { values, map, low, high }: Colouring): OffscreenCanvas {
  const image = new ImageData(x.length, y.length);
  const palette = Array.from({ length: 256 }, (_, level) => [...colourAt(map, level / 255), 255]);
  values.forEach((value, index) => {
    if (Number.isNaN(value)) return;
    const pixel = (y.length - 1 - Math.floor(index / x.length)) * x.length + (index % x.length);
    image.data.set(
      palette[Math.round(255 * Math.max(0, Math.min(1, (value - low) / (high - low))))],
      4 * pixel,
    );
  });
  const cells = new OffscreenCanvas(x.length, y.length);
  cells.getContext("2d")?.putImageData(image, 0, 0);
  return cells;
}

function arrowsOf(field: Field, width: number, height: number): Path2D {
  const { x, y, u, v } = field;
  const [cellWidth, cellHeight] = [width / x.length, height / y.length];
  const pitch = Math.max(ARROW_PIXELS * devicePixelRatio, Math.min(cellWidth, cellHeight));
  const [stepX, stepY] = [cellWidth, cellHeight].map((cell) =>
    Math.max(1, Math.round(pitch / cell)),
  );
  const fullSpeed = typicalPeak(QUANTITIES.speed.of(field), 0.9);
  const path = new Path2D();
  for (let j = stepY >> 1; j < y.length; j += stepY) {
    for (let i = stepX >> 1; i < x.length; i += stepX) {
      const index = j * x.length + i;
      const length = 0.85 * pitch * Math.min(1, Math.hypot(u[index], v[index]) / fullSpeed);
      if (length > 1)
        addArrow(
          path,
          (i + 0.5) * cellWidth,
          height - (j + 0.5) * cellHeight,
          Math.atan2(-v[index], u[index]),
          length,
        );
    }
  }
  return path;
}

function addArrow(path: Path2D, x: number, y: number, angle: number, length: number): void {
  const tipX = x + (length / 2) * Math.cos(angle);
  const tipY = y + (length / 2) * Math.sin(angle);
  for (const [turn, share] of [
    [0, 1],
    [0.45, 0.35],
    [-0.45, 0.35],
  ]) {
    path.moveTo(tipX, tipY);
    path.lineTo(
      tipX - share * length * Math.cos(angle + turn),
      tipY - share * length * Math.sin(angle + turn),
    );
  }
}
