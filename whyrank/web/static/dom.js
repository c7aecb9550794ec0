// Builds elements. Strings always become text nodes, so no name can turn into markup.

export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  return element;
}

export const status = (text) => el("p", { class: "status", role: "status" }, text);
export const failure = (error) => el("p", { class: "status error", role: "alert" }, error.message);
export const faint = (text) => el("div", { class: "faint" }, text);

export const options = (values, chosen) =>
  values.map((value) => el("option", { value, selected: value === chosen }, value));

// A box that says it is loading, and then shows what `load` resolves to, or why it failed.
export function later(label, load, attributes = {}) {
  const box = el("section", { "aria-busy": "true", ...attributes }, status(label));
  load()
    .catch(failure)
    .then((content) => {
      box.replaceChildren(el("div", {}, content));
      box.removeAttribute("aria-busy");
      box.dispatchEvent(new Event("loaded", { bubbles: true }));
    });
  return box;
}
