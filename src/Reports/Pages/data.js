"use strict";

const unpacked = new Map();

/** The value that Page.Data put in the element with this id. */
function unpack(id) {
  if (!unpacked.has(id)) {
    const text = atob(document.getElementById(id).textContent);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    unpacked.set(id, new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json());
  }
  return unpacked.get(id);
}

/** An element with properties and children. A string child is always text. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

addEventListener("click", async (event) => {
  const file = event.target.dataset?.download;
  if (!file) return;
  event.preventDefault();
  element("a", { download: file, href: URL.createObjectURL(new Blob([await unpack(event.target.hash.slice(1))])) }).click();
});

const figures = {
  fixed: (value, decimals) => value === null ? "–" : value.toLocaleString("en", { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" }),
  chance: (p) => p >= 0.995 ? ">99%" : p < 0.005 ? "<1%" : `${Math.round(100 * p)}%`,
};
