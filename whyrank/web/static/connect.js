// The connect view: pick nodes by name, and see what lies between them.

import { exits, go, ofGraph, state } from "./api.js";
import { el, faint, fill, panel, percent, status } from "./dom.js";
import { nodeChip, nodeLink, step, typeTag } from "./nodes.js";
import { picker } from "./picker.js";
import { picture } from "./picture.js";

export function connectView(_, overview) {
  const picked = () => state().getAll("pick");
  const symmetric = new Set(overview.edges.filter((edge) => edge.symmetric).map((edge) => edge.type));
  const { input, chips, box } = picker({
    id: "pick", label: "Add a node", placeholder: "Add a node by name", mustPick: true,
    onpick: (node) => go({ pick: [...new Set([...picked(), node.id])] }),
  });
  const [ways, between] = [panel(), panel()];
  const view = el("div", {}, el("div", { class: "row search" }, box), ways, between);
  const hint = () => status("Pick two or more nodes to see what connects them.");

  view.update = () => {
    const node = picked();
    const key = JSON.stringify(node);
    document.title = "Connect · whyrank";
    fill(chips, node.map((id) => nodeChip(id, () => { go({ pick: node.filter((other) => other !== id) }); input.focus(); })));
    ways.show(key, "Picking…", node.length < 2 ? hint : () => representatives(node, symmetric));
    between.show(key, "Connecting…", () => node.length > 1 && subgraph(node));
  };
  return view;
}

async function representatives(node, symmetric) {
  const query = { node, k: 6 };
  const picks = await ofGraph("/diverse", { ...query, picture: true });
  const chain = ({ nodes, edges }) => faint(nodes.map((each, at) => {
    const edge = edges[at - 1];
    return [edge && step(edge.type, symmetric.has(edge.type) ? "both" : edge.target === each.id ? "out" : "in"), nodeLink(each, 45)];
  }));
  return [
    el("h2", {}, "Different ways in which they are connected"),
    el("ol", { "aria-label": "Representatives" }, picks.results.map((pick, at) => el("li", { class: "result" },
      el("span", { class: "rank" }, at + 1),
      el("div", { class: "body" }, el("strong", {}, nodeLink(pick, 140)), " ", el("span", { class: "faint" }, typeTag(pick.type)), pick.paths.map(chain))))),
    picks.notes.map((note) => faint(note)),
    picture(picks.picture),
    exits(picks, "/diverse", query),
  ];
}

async function subgraph(node) {
  const found = await ofGraph("/between", { node, picture: true });
  const [own, whole] = [found.reliability, found.whole].map(({ estimate }) => percent(estimate));
  return [
    el("h2", {}, "The subgraph between them"),
    el("p", {}, `These ${found.nodes.length} nodes connect them with probability ${own}; the whole graph does with ${whole}.`),
    picture(found.picture),
    exits(found, "/between", { node }),
  ];
}
