/** The script of the graph's page. It runs in a browser. */

import type { ViewerData } from "./data.ts";
import { draw, onCanvas, type Scene, shownRadius, viewOfAll } from "./draw.ts";
import { COLOURS, GREY, type Note, neighboursOf, notesIn } from "./notes.ts";

const MOST_LISTED = 200;
const MOST_LINKED = 15;
/** In pixels: how far from a note a click still counts, and how far the pointer may move in a click. */
const REACH = 5;

const canvas = document.querySelector("canvas") as HTMLCanvasElement;
const search = document.querySelector("input") as HTMLInputElement;
const panel = document.querySelector("#panel") as HTMLElement;
const data: ViewerData = JSON.parse(document.querySelector("#data")?.textContent ?? "");
const notes = notesIn(data);
const scene: Scene = { notes, view: viewOfAll(notes, canvas) };

let frame = 0;
function redraw(): void {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(() => draw(canvas, scene));
}

const element = (tag: string, textContent = ""): HTMLElement =>
  Object.assign(document.createElement(tag), { textContent });

function button(text: string, colour: string, onclick: () => void): HTMLElement {
  const dot = element("i");
  dot.style.background = colour;
  const result = Object.assign(element("button", text), { onclick });
  result.prepend(dot);
  return result;
}

function list(heading: string, listed: Note[], most = MOST_LISTED): HTMLElement[] {
  const buttons = listed.slice(0, most).map((note) => button(note.title, note.colour, () => choose(note, true)));
  return [element("h2", heading), ...buttons];
}

function show(parts: HTMLElement[], lit?: Note[], chosen?: Note): void {
  panel.replaceChildren(...parts);
  Object.assign(scene, { lit: lit && new Set(lit), chosen });
  redraw();
}

const showSome = (heading: string, some: Note[]): void =>
  show([button("Show all", GREY, showAll), ...list(`${heading} (${some.length})`, some)], some);

function showAll(): void {
  const groups = data.groups.slice(0, 3 * COLOURS.length).map((name, group) => {
    const [title, members] = [name || "Top folder", notes.filter((note) => note.group === group)];
    return button(`${title} (${members.length})`, COLOURS[group] ?? GREY, () => showSome(title, members));
  });
  const alone = notes.filter((note) => neighboursOf(note).length === 0);
  const unlinked = button(`With no link (${alone.length})`, GREY, () => showSome("With no link", alone));
  search.value = "";
  show([element("h2", "Groups"), ...groups, unlinked, ...list("Most linked", notes, MOST_LINKED)]);
}

function choose(note: Note, moves: boolean): void {
  const { title, id, linksTo, linkedFrom } = note;
  const lit = [note, ...neighboursOf(note)];
  if (moves) scene.view = viewOfAll(lit, canvas);
  const lists = [
    ...list(`Links to (${linksTo.length})`, linksTo),
    ...list(`Linked from (${linkedFrom.length})`, linkedFrom),
  ];
  show([button("Show all", GREY, showAll), element("h2", title), element("p", id), ...lists], lit, note);
}

function noteAt({ offsetX, offsetY }: MouseEvent): Note | undefined {
  const gapTo = (note: Note): number => {
    const [x, y] = onCanvas(note, scene.view, canvas);
    return Math.hypot(x - offsetX, y - offsetY) - shownRadius(note, scene.view);
  };
  return notes.filter((note) => gapTo(note) < REACH).sort((a, b) => gapTo(a) - gapTo(b))[0];
}

search.oninput = () => {
  const words = search.value.trim().toLowerCase();
  if (words)
    showSome(
      "Found",
      notes.filter(({ id, title }) => `${title}\n${id}`.toLowerCase().includes(words)),
    );
  else showAll();
};

let dragged = 0;
canvas.onpointerdown = () => {
  dragged = 0;
};
canvas.onpointermove = (event) => {
  canvas.title = event.buttons ? "" : (noteAt(event)?.title ?? "");
  if (!event.buttons) return;
  dragged += Math.hypot(event.movementX, event.movementY);
  scene.view.x -= event.movementX / scene.view.scale;
  scene.view.y -= event.movementY / scene.view.scale;
  redraw();
};
canvas.onclick = (event) => {
  if (dragged > REACH) return;
  const note = noteAt(event);
  if (note) choose(note, false);
  else showAll();
};
canvas.ondblclick = () => {
  scene.view = viewOfAll(notes, canvas);
  redraw();
};
canvas.onwheel = (event) => {
  event.preventDefault();
  const { x, y, scale } = scene.view;
  const zoomed = Math.min(8, Math.max(0.02, scale * Math.exp(-event.deltaY / 400)));
  // The point under the pointer stays where it is.
  const shift = 1 / scale - 1 / zoomed;
  scene.view = {
    x: x + (event.offsetX - canvas.clientWidth / 2) * shift,
    y: y + (event.offsetY - canvas.clientHeight / 2) * shift,
    scale: zoomed,
  };
  redraw();
};
window.onresize = redraw;

showAll();
