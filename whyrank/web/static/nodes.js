// How a node and its type look wherever they appear. Every node leads to its page.

import { ofGraph, urlOf } from "./api.js";
import { counted, el, joined, shortened } from "./dom.js";

let colours = new Map();
const known = new Map();

export function useTypes(types) {
  colours = new Map(types.map(({ type, colour }) => [type, colour]));
  known.clear();
}

export const coloured = (type) => ({ "--type": colours.get(type) ?? "#8a8f98" });
export const nodeUrl = (id) => urlOf({ view: "node", id });
export const typeTag = (type) => el("span", { class: "type", ...coloured(type) }, type);
// With the id, where another node has the same name and type.
export const typeAmong = (node, nodes) => {
  const hasTwin = nodes.some((other) => other.id !== node.id && other.name === node.name && other.type === node.type);
  return el("span", { class: "type", ...coloured(node.type) }, node.type, hasTwin && ` ${shortened(node.id, 30)}`);
};
export const learn = (node) => known.set(node.id, node);

export const nodeLink = (node, most = 80) =>
  el("a", { class: "node", href: nodeUrl(node.id), title: `${node.type}: ${node.name}`, ...coloured(node.type) },
    shortened(node.name, most));

// One step of a path. The arrow is the relationship's own direction.
export const step = (type, direction) =>
  el("span", { class: "step" }, { out: ` –${type}→ `, in: ` ←${type}– `, both: ` –${type}– ` }[direction]);

// The nodes of a path with the steps between them. `symmetric` has the types that point no way.
export const pathOf = ({ nodes, steps }, symmetric) => nodes.map((node, at) => {
  const { type, direction } = steps[at - 1] ?? {};
  return [type && step(type, symmetric.has(type) ? "both" : direction === "forward" ? "out" : "in"), nodeLink(node, 45)];
});

export function factOf({ label, value, nodes, count }) {
  if (!nodes) return `${label}: ${value}`;
  const more = nodes.length && count > nodes.length ? ` and ${counted(count - nodes.length)} more` : "";
  return [label && `${label} `, joined(nodes.map((node) => nodeLink(node, 50)), ", "), more];
}

export function chip(content, label, remove) {
  return el("span", { class: "chip" }, content,
    el("button", { type: "button", "aria-label": `Remove ${label}`, onclick: remove }, "×"));
}

export function nodeChip(id, remove) {
  const built = (node) => chip(nodeLink(node, 40), node.name, remove);
  if (known.has(id)) return built(known.get(id));
  const waiting = chip(shortened(id, 40), id, remove);
  ofGraph("/nodes", { q: id, k: 1 }).then(({ results: [node] }) => {
    if (node?.id === id) waiting.replaceWith(built(node));
  }, () => {});  // The id will do, and the view below says what went wrong.
  return waiting;
}
