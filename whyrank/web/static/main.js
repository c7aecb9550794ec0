// Shows the view that the URL describes.

import { go, ofGraph, remember, request, state, urlOf } from "./api.js";
import { connectView } from "./connect.js";
import { el, failure, fill, options, panel, status } from "./dom.js";
import { noGraph } from "./home.js";
import { nodeView } from "./node.js";
import { useTypes } from "./nodes.js";
import { searchView } from "./search.js";

const VIEWS = { search: searchView, connect: connectView, node: nodeView };
const [graphs, profiles] = ["graph", "profile"].map((id) => document.getElementById(id));
const [main, page] = [document.querySelector("main"), panel()];
// Views are kept, so that Back finds one as it was left.
let views = new Map(), current;

// A failure here is met again, and shown, when the graph is opened.
const firstGraph = () => request("graphs").then((found) => found.graphs[0]?.name, () => null);

async function openGraph() {
  views = new Map();
  const names = (await request("graphs")).graphs.map((graph) => graph.name);
  if (!names.length) return noGraph();
  fill(graphs, options(names, state().get("graph"))).parentNode.hidden = false;
  const [facts, overview] = await Promise.all([ofGraph("", { profile: state().get("profile") }), ofGraph("/overview")]);
  fill(profiles, options(facts.profiles, state().get("profile") ?? "default")).parentNode.hidden = facts.profiles.length < 2;
  useTypes(overview.types);
  views = new Map(Object.entries(VIEWS).map(([name, made]) => [name, Object.assign(made(facts, overview), { hidden: true })]));
  return [...views.values()];
}

function tokenForm(error) {
  if (error.status !== 401) return [failure(error), el("a", { href: "./" }, "Start again")];
  const token = el("input", { id: "token", type: "password", "aria-label": "Token" });
  const onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", token.value.trim());
    render();
  };
  const refused = sessionStorage.getItem("token") ? "That token was refused."
    : "Open the link that `whyrank serve` printed when it last started, or enter its token.";
  sessionStorage.removeItem("token");
  return [status(refused), el("form", { class: "row", onsubmit }, token, el("button", {}, "Enter"))];
}

async function render() {
  if (!state().has("graph")) {
    main.setAttribute("aria-busy", "true");
    remember({ graph: await firstGraph() });
    main.removeAttribute("aria-busy");
  }
  const key = JSON.stringify([state().get("graph"), state().get("profile")]);
  await page.show(key, "Opening the graph. A large one takes a while the first time…", openGraph, tokenForm);
  const name = views.has(state().get("view")) ? state().get("view") : "search";
  document.getElementById("home").href = urlOf({});
  for (const tab of ["search", "connect"]) {
    const link = document.getElementById(`tab-${tab}`);
    // A tab leads back to where its view was left.
    if (tab === name) link.href = location.hash || "#";
    else if (!views.get(tab)?.wasShown) link.href = urlOf({ view: tab });
    link.setAttribute("aria-current", tab === name ? "page" : "false");
  }
  const view = views.get(name);
  if (view && view !== current) {
    if (current) Object.assign(current, { left: scrollY, hidden: true });
    Object.assign(view, { hidden: false, wasShown: true });
    view.querySelector("[role=combobox]")?.focus({ preventScroll: true });
    scrollTo(0, view.left ?? 0);
  }
  current = view;
  document.getElementById("token")?.focus();
  view?.update();
}

graphs.onchange = () => { location.hash = new URLSearchParams({ graph: graphs.value }); };
profiles.onchange = () => go({ profile: profiles.value, rates: null, mark: null });
history.scrollRestoration = "manual";
main.append(page);
addEventListener("hashchange", render);
render();
