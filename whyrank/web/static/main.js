// Shows the view that the URL describes.

import { go, ofGraph, remember, request, state, urlWith } from "./api.js";
import { connectView } from "./connect.js";
import { el, failure, later, options, status } from "./dom.js";
import { searchView } from "./search.js";

const main = document.querySelector("main");
const [graphs, profiles] = ["graph", "profile"].map((id) => document.getElementById(id));
let wantedFocus = null;

async function view() {
  const names = (await request("graphs")).graphs.map((graph) => graph.name);
  if (!names.length) return status("There is no graph yet. Run `whyrank demo`, or `whyrank load FILE --graph NAME`.");
  if (!state().has("graph")) remember({ graph: names[0] });
  graphs.replaceChildren(...options(names, state().get("graph")));
  const facts = await ofGraph("", { profile: state().get("profile") });
  profiles.replaceChildren(...options(facts.profiles, state().get("profile") ?? "default"));
  return state().get("view") === "connect" ? connectView() : searchView(facts);
}

function tokenForm(error) {
  if (error.status !== 401) return [failure(error), el("a", { href: "#" }, "Start again")];
  const token = el("input", { id: "token", type: "password", "aria-label": "Token" });
  const onsubmit = (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", token.value.trim());
    render();
  };
  const refused = sessionStorage.getItem("token") ? "That token was refused." : "This service needs its token.";
  return [status(refused), el("form", { class: "row", onsubmit }, token, el("button", {}, "Enter"))];
}

function render() {
  // Rendering replaces the page, so the keyboard's place is found again by id.
  const id = document.activeElement?.id;
  wantedFocus = id?.startsWith("why-") ? ["why-heading"] : id && !id.startsWith("tab-") ? [id] : ["q", "pick", "token"];
  const current = state().get("view") ?? "search";
  for (const name of ["search", "connect"]) {
    const tab = document.getElementById(`tab-${name}`);
    tab.onclick = tab.onfocus = tab.onmouseenter = () => { tab.href = urlWith({ view: name }); };
    name === current ? tab.setAttribute("aria-current", "page") : tab.removeAttribute("aria-current");
  }
  document.title = [state().get("q"), "whyrank"].filter(Boolean).join(" · ");
  main.replaceChildren(later("Loading…", () => view().catch(tokenForm)));
}

main.addEventListener("loaded", () => {
  const target = wantedFocus.map((id) => document.getElementById(id)).find(Boolean);
  if (target) wantedFocus = [];
  target?.focus();
});
graphs.onchange = () => { location.hash = new URLSearchParams({ graph: graphs.value, view: state().get("view") ?? "search" }); };
profiles.onchange = () => go({ profile: profiles.value, rates: null, was: null });
addEventListener("hashchange", render);
render();
