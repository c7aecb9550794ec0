// Paints a picture from its shapes. It can be panned and zoomed, and its nodes are links.

import { el, shape } from "./dom.js";
import { coloured, nodeUrl } from "./nodes.js";

const ZOOM = 1.3, PAN = 40, DRAG = 4;
// Text is not shrunk below this at first. A wider picture then shows its right end.
const LEAST_SCALE = 0.52;

export function picture({ title, view, boxes, bands, arrows, labels, legend }) {
  const lines = bands.map(({ points: [x, y, ...rest], width, colour, tooltip }) =>
    shape("path", { class: "band", d: `M${x},${y} C${rest}`, stroke: colour, "stroke-width": width }, shape("title", {}, tooltip)));
  const frames = boxes.map(({ node, strong, place: [x, y, width, height] }) => {
    const frame = shape("rect", { class: strong ? "box strong" : "box", x, y, width, height, rx: 5, ...coloured(node?.type) });
    return node ? shape("a", { href: nodeUrl(node.id), "aria-label": node.name }, frame, shape("title", {}, node.name)) : frame;
  });
  const isInBox = (x, y) => boxes.some(({ place: [left, top, width, height] }) => x >= left && x <= left + width && y >= top && y <= top + height);
  const svg = shape("svg", { role: "group", "aria-label": title }, lines,
    arrows.map((points) => shape("polygon", { points })), frames,
    labels.map(([x, y, size, text, isFaint]) => shape("text", { x, y, "font-size": size, class: isInBox(x, y) ? isFaint && "dim" : "halo" }, text)));
  const keys = Object.entries(legend).map(([type, colour]) => el("span", { class: "type", "--type": colour }, type));
  const figure = movable(svg, view, keys);

  figure.light = (steps) => {
    const lit = steps ? bandsOn(steps, boxes, bands) : new Set();
    const ends = new Set([...lit].flatMap((at) => bands[at].ends));
    svg.classList.toggle("lighting", Boolean(steps));
    lines.forEach((line, at) => line.classList.toggle("lit", lit.has(at)));
    frames.forEach((frame, at) => frame.classList.toggle("lit", ends.has(boxes[at].key) || boxes[at].isTarget));
  };
  return figure;
}

// The bands of the walks that take these steps from the base set to the target.
function bandsOn(steps, boxes, bands) {
  const typeOf = new Map(boxes.map((box) => [box.key, box.node?.type]));
  const layers = [];
  let front = new Set(boxes.filter((box) => box.isTarget).map((box) => box.key));
  for (const { from, type, direction } of steps.toReversed()) {
    layers.unshift([...bands.keys()].filter((at) => {
      const { ends: [giver, receiver], step } = bands[at];
      return front.has(receiver) && typeOf.get(giver) === from && step?.[0] === type && step[1] === direction;
    }));
    front = new Set(layers[0].map((at) => bands[at].ends[0]));
  }
  front = new Set(boxes.filter((box) => box.strong).map((box) => box.key));
  const lit = layers.flatMap((layer) => {
    const fed = layer.filter((at) => front.has(bands[at].ends[0]));
    front = new Set(fed.map((at) => bands[at].ends[1]));
    return fed;
  });
  // A route of many weak walks lies in the band for all the others.
  return new Set(lit.length || !steps.length ? lit : [...bands.keys()].filter((at) => !bands[at].step));
}

export function movable(svg, [left, top, width, height], caption) {
  let x, y, scale, drag = null, dragged = false;
  const stage = el("div", { class: "stage", tabindex: 0, role: "group", "aria-label": "Picture. Arrow keys move it, plus and minus zoom." }, svg);
  const paint = () => svg.setAttribute("viewBox", `${x} ${y} ${stage.clientWidth / scale} ${stage.clientHeight / scale}`);
  const pan = (dx, dy) => { x -= dx / scale; y -= dy / scale; paint(); };

  function fit(least) {
    scale = Math.max(Math.min(stage.clientWidth / width, 1.1), least);
    stage.style.setProperty("height", `${Math.min(Math.max(height * scale, 140), 620)}px`);
    if (!least) scale = Math.min(scale, stage.clientHeight / height);
    const [spareX, spareY] = [stage.clientWidth / scale - width, stage.clientHeight / scale - height];
    [x, y] = [left - (spareX < 0 ? spareX : spareX / 2), top - spareY / 2];
    paint();
  }

  function zoom(factor, atX = stage.clientWidth / 2, atY = stage.clientHeight / 2) {
    const next = Math.min(Math.max(scale * factor, 0.1), 6);
    [x, y, scale] = [x + atX / scale - atX / next, y + atY / scale - atY / next, next];
    paint();
  }

  stage.onpointerdown = (event) => { [drag, dragged] = [event, false]; };
  stage.onpointerup = stage.onpointercancel = () => { drag = null; };
  stage.onpointermove = (event) => {
    if (!drag || !event.buttons) return;
    const [dx, dy] = [event.clientX - drag.clientX, event.clientY - drag.clientY];
    if (!dragged && Math.hypot(dx, dy) < DRAG) return;
    stage.setPointerCapture(event.pointerId);
    [drag, dragged] = [event, true];
    pan(dx, dy);
  };
  stage.ondragstart = (event) => event.preventDefault();
  // The wheel scrolls the page, until the picture has the focus or Ctrl is held, as in a pinch.
  stage.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && document.activeElement !== stage) return;
    event.preventDefault();
    const box = stage.getBoundingClientRect();
    zoom(Math.exp(-event.deltaY / 400), event.clientX - box.left, event.clientY - box.top);
  }, { passive: false });
  const keys = {
    ArrowLeft: () => pan(PAN, 0), ArrowRight: () => pan(-PAN, 0), ArrowUp: () => pan(0, PAN), ArrowDown: () => pan(0, -PAN),
    "+": () => zoom(ZOOM), "=": () => zoom(ZOOM), "-": () => zoom(1 / ZOOM), 0: () => fit(0),
  };
  stage.onkeydown = (event) => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  let fitted = 0;
  new ResizeObserver(() => {
    if (stage.clientWidth && stage.clientWidth !== fitted) requestAnimationFrame(() => fit(LEAST_SCALE));
    fitted = stage.clientWidth;
  }).observe(stage);
  const button = (text, label, onclick) => el("button", { class: "small", "aria-label": label, onclick }, text);
  return el("figure", {}, stage, el("figcaption", {}, el("span", { class: "faint" }, "Drag to move"), caption,
    el("span", { class: "tools" }, button("+", "Zoom in", keys["+"]), button("−", "Zoom out", keys["-"]), button("Fit", "Fit the picture", keys[0]))));
}
