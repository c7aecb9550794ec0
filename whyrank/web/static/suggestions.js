// "Similar" and "Recommend" on a node's page: a list with reasons, and one score split by route.

import { exits, ofGraph, remember, state, urlWith } from "./api.js";
import { capitalised, el, failure, faint, fill, joined, panel, percent, shortened, status } from "./dom.js";
import { factOf, nodeLink, nodeUrl, pathOf, typeAmong } from "./nodes.js";
import { WORTH_A_SENTENCE, sums } from "./why.js";

const PAGE = 10, MOST = 50, ENTRIES = 40, PATHS_OF_A_ROUTE = 3;
// Milliseconds. What has been learned is answered well within them.
const LEARNING_AFTER = 800;
const LEARNING = "Learning from the graph's own edges which routes predict this relationship. It is done once, and can take a minute…";
const NEW_LIST = { relationship: null, reverse: null, type: null, result: null, k: null };
const ABOUT = {
  similar: "The score is the share of their neighbours that the two have in common, where rare ones count more.",
  recommend: "These are predictions: the graph does not have these edges yet.",
};

// A bare number would read as a count.
const named = ({ name, type }, most) => (/^\d+$/.test(name) ? `${type} ${name}` : shortened(name, most));

export function suggestions(node, overview) {
  const offers = overview.partners.filter((offer) => offer.start === node.type);
  const symmetric = new Set(overview.edges.filter((edge) => edge.symmetric).map((edge) => edge.type));
  const inWords = (offer) => `${offer.words} ${named(node, 40)}`;
  const choiceOf = ({ relationship, reverse, type }) => {
    const isAmbiguous = offers.some((other) => other.relationship === relationship && other.reverse === reverse && other.type !== type);
    return { relationship, reverse: reverse ? "true" : null, type: isAmbiguous ? type : null };
  };
  const isChosen = (offer) => Object.entries(choiceOf(offer)).every(([name, value]) => state().get(name) === value);

  const buttons = ["similar", "recommend"].map((id) => el("a", { id, class: "button", hidden: !offers.length }, capitalised(id)));
  const offerLinks = offers.map((offer) => el("a", { class: "button small", title: offer.relationship }, capitalised(inWords(offer))));
  const offered = el("div", { class: "row offers", role: "group", "aria-label": "What to recommend" }, offerLinks);
  const learning = el("div");
  const [list, side] = [panel({ class: "list" }), panel({ class: "side", "aria-label": "Explanation" })];
  const columns = el("div", { class: "columns" }, list, side);
  const box = Object.assign(el("div", { class: "suggestions", hidden: true }, offered, learning, columns), { buttons });
  list.addEventListener("loaded", () => { fill(learning); showOpened(list); });

  async function listed(kind, query) {
    const offer = offers.find(isChosen);
    const title = kind === "similar" ? `Most like ${named(node, 60)}` : offer ? `Likely new ${inWords(offer)}` : `Likely new ${query.relationship} edges`;
    const timer = kind === "recommend" && setTimeout(() => list.ariaBusy && fill(learning, status(LEARNING)), LEARNING_AFTER);
    const found = await ofGraph(`/${kind}`, { ...query, details: true }).finally(() => clearTimeout(timer));
    const more = () => { remember({ k: query.k + 2 * PAGE }); box.update(); };
    return [
      el("h3", {}, title),
      found.results.length > 0 && el("div", { class: "faint reading" }, ABOUT[kind]),
      found.notices.filter(({ message }) => !node.notes.includes(message)).map(({ message }) => status(message)),
      el("ol", { "aria-label": "Suggestions" }, found.results.map(row)),
      found.results.length === query.k && query.k < MOST && el("p", {}, el("button", { id: "more-suggestions", class: "wide", onclick: more }, "More results")),
      found.results.length > 0 && exits(found, `/${kind}`, query),
    ];
  }

  let opened = state().get("result");
  box.update = async () => {
    const [kind, result] = [state().get("list"), state().get("result")];
    for (const button of buttons) {
      const only = button.id === "recommend" && offers.length === 1 && choiceOf(offers[0]);
      button.href = urlWith({ ...NEW_LIST, ...(kind === button.id ? { list: null } : { list: button.id, ...only }) });
      button.ariaCurrent = kind === button.id;
    }
    offers.forEach((offer, at) => Object.assign(offerLinks[at], { href: urlWith({ ...NEW_LIST, ...choiceOf(offer) }), ariaCurrent: isChosen(offer) }));
    offered.hidden = kind !== "recommend" || offers.length < 2;
    box.hidden = !Object.hasOwn(ABOUT, kind);
    if (box.hidden) return;

    const query = asked(node, kind), key = JSON.stringify([kind, query]);
    const isOpen = kind === "recommend" && !query.relationship;
    const [closed, isNew] = [!result && opened, result && result !== opened];
    opened = result;
    columns.classList.toggle("explaining", Boolean(result));
    showOpened(list);
    list.show(key, kind === "similar" ? "Comparing…" : "Recommending…", () => (isOpen ? faint("Choose what to recommend.") : listed(kind, query)));
    if (closed) document.getElementById(`split-${closed}`)?.focus();
    const explain = async () => result && [back(), ...split(await ofGraph(`/${kind}/explain`, { ...query, result, entries: ENTRIES, details: true }), symmetric)];
    await side.show(key + result, result ? "Explaining…" : "", explain, (error) => [back(), failure(error)]);
    if (isNew) document.getElementById("split-heading")?.focus();
  };
  return box;
}

function asked(node, kind) {
  const given = state();
  const shared = ["profile", "where", "diverse", "repulsion", ...(kind === "recommend" ? ["type"] : [])].map((name) => [name, given.getAll(name)]);
  return {
    node: node.id, k: Math.min(Number(given.get("k")) || PAGE, MOST), ...Object.fromEntries(shared),
    ...(kind === "recommend" && { relationship: given.get("relationship"), reverse: given.get("reverse") }),
  };
}

const back = () => el("a", { class: "back", href: urlWith({ result: null }) }, "← Results");

const row = (hit, at, hits) => el("li", { class: "result", "data-id": hit.id },
  el("span", { class: "rank" }, at + 1),
  el("div", { class: "body" },
    el("a", { class: "name", href: nodeUrl(hit.id), title: hit.name }, hit.name),
    faint(joined([typeAmong(hit, hits), ...hit.facts.map(factOf)], " · ")),
    el("div", { class: "reason" }, capitalised(hit.reason)),
    el("div", { class: "actions" }, el("a", { id: `split-${hit.id}`, class: "why" }, "Why?"),
      el("span", { class: "tools faint", title: "Score" }, hit.score.toPrecision(3)))));

function showOpened(list) {
  for (const each of list.querySelectorAll(".result")) {
    each.ariaCurrent = each.dataset.id === state().get("result");
    each.querySelector(".why").href = urlWith({ result: each.dataset.id });
  }
}

function split({ node, score, rank, reason, routes, paths, sources, settings }, symmetric) {
  const share = (entry) => percent(entry.contribution / score);
  const along = (route) => paths.filter((path) => JSON.stringify(path.steps) === JSON.stringify(route.steps)).slice(0, PATHS_OF_A_ROUTE);
  const told = routes.filter((route, at) => !at || route.contribution >= WORTH_A_SENTENCE * score);
  const rest = 1 - told.reduce((sum, route) => sum + route.contribution, 0) / score;
  const isSimilar = settings.method === "similar";
  const main = sources.filter((source) => source.id !== node.id && source.contribution >= WORTH_A_SENTENCE * score).slice(0, 3);
  const heading = el("h2", { id: "split-heading", tabindex: -1 }, `Why ${shortened(node.name.replace(/\.$/, ""), 110)}?`);
  if (!routes.length) return [heading, status(`It scores 0: it ${reason.replace(/^because it /, "")}.`)];
  return [
    heading,
    el("p", {}, nodeLink(node, 60), rank ? ` is result ${rank}` : " is not among these results",
      ". This is where its score comes from, with the strongest paths:"),
    el("ul", { class: "sentences", "aria-label": "Routes" }, told.map((route) => el("li", {}, el("strong", {}, share(route)),
      el("div", {}, route.steps.length ? `It ${route.clause}.` : `${capitalised(route.words)}.`,
        el("div", { class: "paths" }, along(route).map((path) => el("div", {}, pathOf(path, symmetric), el("span", { class: "step" }, ` ${share(path)}`)))))))),
    rest >= 0.005 && faint(`${percent(rest)} comes by weaker routes.`),
    !isSimilar && main.length > 0 && el("p", {}, "The first steps that bring most lead to ", joined(main.map((source) => [nodeLink(source, 60), ` (${share(source)})`]), ", "), "."),
    el("details", {}, el("summary", {}, "The arithmetic"),
      faint("Each table adds up to the score."),
      sums("Route", routes.map((route) => [route.words, route.contribution]), score),
      sums(isSimilar ? "Shared node" : "First step", sources.slice(0, PAGE).map((source) => [nodeLink(source), source.contribution]), score)),
  ];
}
