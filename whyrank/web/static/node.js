// A node's page: its properties, its neighbours by relationship, and suggestions on request.

import { exits, ofGraph, state, urlOf, urlWith } from "./api.js";
import { counted, el, faint, panel, shortened, status } from "./dom.js";
import { learn, nodeLink, step, typeTag } from "./nodes.js";
import { suggestions } from "./suggestions.js";

const PAGE = 10, LONG = 600;
const isAboutIt = (name) => /^(definition|description|abstract|summary|text)$/i.test(name);

export function nodeView(_, overview) {
  const page = panel();
  const view = el("div", {}, page);
  let parts = [], shown;

  async function load(id) {
    const node = await ofGraph("/node", { id, k: PAGE });
    learn(node);
    const lists = node.neighbours.map((group) => neighbourList(node, group));
    const suggested = suggestions(node, overview);
    if (id === shown) parts = [suggested, ...lists];
    const rows = Object.entries(node.properties).filter(([, value]) => value !== node.name)
      .toSorted(([a], [b]) => isAboutIt(b) - isAboutIt(a));
    document.title = `${shortened(node.name, 80)} · whyrank`;
    return [
      el("h2", { id: "node-heading", class: node.name.length > LONG / 4 ? "wordy" : "title", tabindex: -1 }, node.name),
      faint(typeTag(node.type), node.id !== node.name && ` · ${node.id}`),
      el("div", { class: "row leads" },
        el("a", { class: "button primary", href: urlOf({ seed: node.id }) }, "Search from here"),
        el("a", { class: "button", href: urlOf({ view: "connect", pick: node.id }) }, "Connect with…"),
        suggested.buttons,
        exits(node)),
      node.notes.map((note) => status(note)),
      suggested,
      el("div", { class: "columns" },
        el("div", {}, el("h3", {}, "Properties"),
          rows.length ? el("dl", {}, rows.map(([name, value]) => [el("dt", {}, name), el("dd", {}, valueOf(value))])) : faint("It has no others.")),
        el("div", {}, lists.length ? lists : [el("h3", {}, "Neighbours"), faint("It has none.")])),
    ];
  }

  view.update = async () => {
    const id = state().get("id") ?? "";
    const isNew = id !== shown;
    shown = id;
    if (isNew) parts = [];
    await page.show(id, "Opening…", () => load(id));
    for (const part of parts) part.update();
    if (isNew) document.getElementById("node-heading")?.focus();
  };
  return view;
}

function valueOf(value) {
  const text = Array.isArray(value) ? value.join("; ") : String(value);
  const most = Array.isArray(value) ? LONG / 3 : LONG;
  if (text.length <= most) return text;
  return el("details", { class: "long" }, el("summary", {}, el("span", {}, shortened(text, most / 2))), text);
}

function neighbourList(node, first) {
  const { relationship, direction, type, count } = first;
  const name = `${relationship} ${direction} ${type}`;
  const page = panel();
  const list = el("section", { class: "neighbours", "aria-label": name },
    el("h3", {}, step(relationship, direction), typeTag(type), " ", el("span", { class: "count" }, counted(count))), page);

  async function load(offset) {
    const groups = offset ? (await ofGraph("/node", { id: node.id, relationship, offset, k: PAGE })).neighbours : [first];
    const { nodes } = groups.find((group) => group.direction === direction && group.type === type);
    const turn = (text, to) => el("a", {
      id: `${text}-${name}`, href: to >= 0 && to < count && urlWith({ group: name, offset: to }), tabindex: 0,
    }, text);
    return [
      el("ul", {}, nodes.map((other) => el("li", {}, nodeLink(other, 140)))),
      count > PAGE && el("div", { class: "row faint" }, turn("Previous", offset - PAGE),
        `${counted(offset + 1)}–${counted(offset + nodes.length)} of ${counted(count)}, the best connected first`, turn("Next", offset + PAGE)),
    ];
  }

  list.update = () => {
    const offset = state().get("group") === name ? Number(state().get("offset")) || 0 : 0;
    page.show(offset, "Turning the page…", () => load(offset));
  };
  return list;
}
