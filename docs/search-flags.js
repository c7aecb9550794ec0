// The site's search reads a leading dash as "without", and so would find no flag.
document.addEventListener("submit", ({ target: form }) => {
  form.q.value = form.q.value.replace(/(^|\s)-+/g, "$1");
});
