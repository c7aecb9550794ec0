// Builds elements. Strings always become text nodes, so no name can turn into markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    // The page's policy forbids style attributes, but not these.
    else if (name.startsWith("--")) element.style.setProperty(name, value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const el = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
export const fill = (element, ...children) => {
  element.replaceChildren();
  return filled(element, {}, children);
};

export const status = (...content) => el("p", { class: "status", role: "status" }, content);
export const failure = (error, ...more) =>
  el("p", { class: "status error", role: "alert" }, more.length ? more : error.message);
export const faint = (...content) => el("div", { class: "faint" }, content);
export const joined = (items, joint) => items.flatMap((item, at) => (at ? [joint, item] : [item]));
export const counted = (number) => number.toLocaleString("en");
export const percent = (share) => (share > 0 && share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`);
export const capitalised = (text) => text.replace(/^./, (first) => first.toUpperCase());
export const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1).trimEnd()}…` : text);

export const options = (values, chosen) =>
  values.map((value) => el("option", { value, selected: value === chosen }, value));

// A box whose content follows a key. It keeps the old content, dimmed, until the new is there.
export function panel(attributes = {}) {
  const waiting = el("p", { class: "waiting", role: "status" });
  const content = el("div");
  const box = el("section", attributes, waiting, content);
  let shown;
  box.show = async (key, label, load, explain = failure) => {
    if (key === shown) return;
    shown = key;
    waiting.textContent = label;
    box.setAttribute("aria-busy", "true");
    const loaded = await Promise.resolve().then(load).catch((error) => ({ error }));
    if (key !== shown) return;
    if (loaded?.error) shown = undefined;
    const focused = content.contains(document.activeElement) && document.activeElement.id;
    fill(content, loaded?.error ? explain(loaded.error) : loaded);
    if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
    waiting.textContent = "";
    box.removeAttribute("aria-busy");
    box.dispatchEvent(new Event("loaded", { bubbles: true }));
  };
  return box;
}
