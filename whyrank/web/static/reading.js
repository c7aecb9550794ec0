// How the query was read, above its results.

import { urlWith } from "./api.js";
import { counted, el, joined } from "./dom.js";
import { nodeLink } from "./nodes.js";
import { NEW_QUERY } from "./query.js";

const OFFERED = 4;
const withCounts = (words) => words.map((word) => `${word.keyword} (${counted(word.matches)})`).join(", ");

export function readingOf({ parts, match, excluded, types, others }) {
  const described = (part) => {
    if (!part.nodes.length) return part.matched;
    const more = part.node_count > 3 ? ` and ${part.node_count - 3} more` : "";
    const nodes = joined(part.nodes.slice(0, 3).map((node) => [nodeLink(node, 60), ` (${node.type})`]), ", ");
    const words = part.node_share < 1 && `, and as words: ${withCounts(part.keywords)}`;
    return [part.kind === "synonym" && `“${part.text}”, a synonym of `, nodes, more, words];
  };
  const other = match === "all" ? "any" : "all";
  const left = withCounts(excluded.filter((word) => !word.nodes));
  const having = ({ nodes, kinds, matches }) =>
    [" Left out the nodes that are or have ", joined(nodes.slice(0, 3).map((node) => nodeLink(node, 60)), ", "),
      kinds > 0 && " or a kind of it", `: ${counted(matches)}.`];
  const choice = ({ number, summary }) => el("a", { href: urlWith({ reading: number > 1 ? number : null, match: null, ...NEW_QUERY }) }, summary);
  return el("div", { class: "faint reading", role: "note", "aria-label": "How the query was read" },
    parts.length === 1
      ? ["Read as ", described(parts[0]), "."]
      : [`Results are near ${match} of these: `, joined(parts.map(described), "; "), ". ",
        el("a", { href: urlWith({ match: other, ...NEW_QUERY }) }, `Ask for ${other} instead`)],
    types.length > 0 && ` It asks for the type ${types.join(", ")}.`,
    left && ` Left out the nodes that hold ${left}.`,
    excluded.filter((word) => word.nodes).map(having),
    others.length > 0 && [" Or read it as ", joined(others.slice(0, OFFERED).map(choice), "; or "), "."]);
}
