// The connect view: pick nodes by name, and see what lies between them.

import { exits, go, ofGraph, picture, state } from "./api.js";
import { el, failure, faint, later, status } from "./dom.js";

export function connectView() {
  const node = state().getAll("pick");
  const hint = status("Pick two or more nodes to see what connects them.");
  return [
    el("div", { class: "row" }, picker(node), node.map((id) => chip(id, node))),
    node.length < 2 ? hint : [later("Picking…", () => representatives(node)), later("Connecting…", () => subgraph(node))],
  ];
}

function chip(id, picked) {
  const button = el("button", { title: "Remove", onclick: () => go({ pick: picked.filter((other) => other !== id) }) }, `${id} ×`);
  ofGraph("/nodes", { q: id, k: 1 }).then(({ results }) => {
    if (results[0]?.id === id) button.textContent = `${results[0].name} ×`;
  }, () => {});  // The id will do, and the panels below say what went wrong.
  return button;
}

function picker(picked) {
  let found = [], active = 0;
  const list = el("div", { id: "completions", role: "listbox", hidden: true });
  const choose = (node) => go({ pick: [...new Set([...picked, node.id])] });

  function show(message) {
    list.replaceChildren(...found.map((node, at) => el("div", {
      id: `completion-${at}`, role: "option", "aria-selected": String(at === active), onmousedown: () => choose(node),
    }, node.name, faint(`${node.type} ${node.id}`))), message ?? "");
    list.hidden = !found.length && !message;
    input.setAttribute("aria-expanded", String(!list.hidden));
    input.setAttribute("aria-activedescendant", found.length ? `completion-${active}` : "");
  }

  async function complete() {
    const q = input.value.trim();
    const answer = q ? await ofGraph("/nodes", { q, k: 8 }).catch((error) => ({ error })) : {};
    if (q !== input.value.trim()) return;
    [found, active] = [answer.results ?? [], 0];
    show(answer.error ? failure(answer.error) : q && !found.length ? status("No node has that name.") : null);
  }

  function steer(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && found.length) return choose(found[active]);
    if (step && found.length) active = (active + step + found.length) % found.length;
    else if (event.key === "Escape") found = [];
    else return;
    event.preventDefault();
    show();
  }

  const input = el("input", {
    id: "pick", role: "combobox", "aria-label": "Add a node", placeholder: "Add a node by name", autocomplete: "off",
    "aria-controls": "completions", "aria-expanded": "false", "aria-autocomplete": "list",
    oninput: complete, onkeydown: steer, onblur: () => { list.hidden = true; },
  });
  return el("div", { class: "grow" }, input, list);
}

async function representatives(node) {
  const query = { node, k: 6 };
  const picks = await ofGraph("/diverse", query);
  const chain = (path) => faint(`${path.probability.toFixed(3)}: ${path.nodes.map((step) => step.name).join(" – ")}`);
  return [
    el("h2", {}, "Different ways in which they are connected"),
    el("ol", { "aria-label": "Representatives" }, picks.results.map((pick, at) => el("li", { class: "result" },
      el("span", { class: "rank" }, at + 1),
      el("div", {}, el("strong", {}, pick.name), ` ${pick.type}`, pick.paths.map(chain))))),
    picks.notes.map(faint),
    picture("/diverse", query, "The best paths to each representative"),
    exits(picks, "/diverse", query),
  ];
}

async function subgraph(node) {
  const found = await ofGraph("/between", { node });
  const [own, whole] = [found.reliability, found.whole].map(({ estimate }) => estimate.toFixed(3));
  return [
    el("h2", {}, "The subgraph between them"),
    el("p", {}, `These ${found.nodes.length} nodes connect them with probability ${own}; the whole graph does with ${whole}.`),
    picture("/between", { node }, "The subgraph between the nodes"),
    exits(found, "/between", { node }),
  ];
}
