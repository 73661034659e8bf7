import { type Note, neighboursOf } from "./notes.ts";

const MOST_LABELS = 60;
const LONGEST_LABEL = 36;
const LABEL_HEIGHT = 16;

/** The point of the layout in the middle of the canvas, and the pixels to one of its units. */
export interface View {
  x: number;
  y: number;
  scale: number;
}

export interface Scene {
  notes: Note[];
  view: View;
  chosen?: Note;
  /** The notes that stand out. Undefined when all do. */
  lit?: Set<Note>;
}

export const onCanvas = (
  { x, y }: Note,
  view: View,
  { clientWidth, clientHeight }: HTMLCanvasElement,
): [number, number] => [(x - view.x) * view.scale + clientWidth / 2, (y - view.y) * view.scale + clientHeight / 2];

export const shownRadius = ({ radius }: Note, { scale }: View): number => Math.max(1.5, radius * Math.min(scale, 1.5));

export function viewOfAll(notes: Note[], { clientWidth, clientHeight }: HTMLCanvasElement): View {
  const spanOf = (values: number[]): [middle: number, size: number] => {
    const sorted = values.toSorted((a, b) => a - b);
    const [least, most] = [sorted[0] ?? 0, sorted.at(-1) ?? 0];
    return [(least + most) / 2, most - least + 160];
  };
  const [[x, width], [y, height]] = [spanOf(notes.map((note) => note.x)), spanOf(notes.map((note) => note.y))];
  return { x, y, scale: Math.min(clientWidth / width, clientHeight / height, 3) };
}

/** The most linked notes in sight get one, as far as labels do not overlap. */
function drawLabels(pen: CanvasRenderingContext2D, notes: Note[], view: View): void {
  const { canvas } = pen;
  const { color, backgroundColor } = getComputedStyle(document.body);
  Object.assign(pen, {
    font: "12px system-ui, sans-serif",
    textAlign: "center",
    fillStyle: color,
    strokeStyle: backgroundColor,
    lineWidth: 3,
    lineJoin: "round",
    globalAlpha: 1,
  });
  const placed: { x: number; y: number; width: number }[] = [];
  for (const note of notes) {
    if (placed.length === MOST_LABELS) return;
    const [x, middle] = onCanvas(note, view, canvas);
    const y = middle - shownRadius(note, view) - 4;
    if (x < 0 || y < 0 || x > canvas.clientWidth || y > canvas.clientHeight) continue;
    const text = note.title.length > LONGEST_LABEL ? `${note.title.slice(0, LONGEST_LABEL)}…` : note.title;
    const width = pen.measureText(text).width + LABEL_HEIGHT;
    if (
      placed.some(
        (other) => Math.abs(other.x - x) < (other.width + width) / 2 && Math.abs(other.y - y) < 1.5 * LABEL_HEIGHT,
      )
    )
      continue;
    placed.push({ x, y, width });
    pen.strokeText(text, x, y);
    pen.fillText(text, x, y);
  }
}

export function draw(canvas: HTMLCanvasElement, { notes, view, chosen, lit }: Scene): void {
  canvas.width = canvas.clientWidth * devicePixelRatio;
  canvas.height = canvas.clientHeight * devicePixelRatio;
  const pen = canvas.getContext("2d") as CanvasRenderingContext2D;
  pen.scale(devicePixelRatio, devicePixelRatio);
  const drawLinks = (from: Note, others: Note[]): void => {
    pen.beginPath();
    for (const other of others) {
      pen.moveTo(...onCanvas(from, view, canvas));
      pen.lineTo(...onCanvas(other, view, canvas));
    }
    pen.stroke();
  };

  Object.assign(pen, { strokeStyle: "#888888", globalAlpha: lit ? 0.05 : Math.min(0.4, 0.08 + 0.15 * view.scale) });
  for (const note of notes) drawLinks(note, note.linksTo);
  pen.globalAlpha = 0.7;
  if (chosen) drawLinks(chosen, neighboursOf(chosen));
  for (const note of notes.toReversed()) {
    Object.assign(pen, { fillStyle: note.colour, globalAlpha: !lit || lit.has(note) ? 1 : 0.12 });
    pen.beginPath();
    pen.arc(...onCanvas(note, view, canvas), shownRadius(note, view), 0, 2 * Math.PI);
    pen.fill();
  }
  drawLabels(pen, [...(lit ?? notes)], view);
}
