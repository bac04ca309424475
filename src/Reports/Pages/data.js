"use strict";

// Helpers that every page's scripts share: packed data, elements and figures.

/** The promise of each value that has been asked for, by the id of its element. */
const unpacked = new Map();

/** A promise of the value that PackedData.razor put in the element with this id. It is unpacked only once. */
function unpack(id) {
  if (!unpacked.has(id)) {
    const bytes = bytesOfBase64(document.getElementById(id).textContent);
    const unzipped = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
    unpacked.set(id, new Response(unzipped).json());
  }

  return unpacked.get(id);
}

function bytesOfBase64(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) {
    bytes[i] = text.charCodeAt(i);
  }

  return bytes;
}

/** An element with properties and children. A string child is always text. */
function element(tag, properties = {}, ...children) {
  const made = document.createElement(tag);
  Object.assign(made, properties);
  made.append(...children);
  return made;
}

/** A key handler that does something when the key is Enter. */
function onEnter(handle) {
  return (event) => {
    if (event.key === "Enter") {
      handle();
    }
  };
}

/** How numbers are written. */
const figures = {
  /** With that many decimals and grouped thousands, or a dash for null. What rounds to zero has no minus sign. */
  fixed(value, decimals) {
    if (value === null) {
      return "–";
    }

    const format = { minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay: "negative" };
    return value.toLocaleString("en", format);
  },

  /** As a whole percentage, but never 0% or 100%, which would claim certainty. */
  chance(probability) {
    if (probability >= 0.995) {
      return ">99%";
    }

    if (probability < 0.005) {
      return "<1%";
    }

    const percent = Math.round(100 * probability);
    return `${percent}%`;
  },
};

/** Saves the file that is packed inside the page, when the click is on a link that RowsSection.razor made. */
async function downloadPackedFile(event) {
  const link = event.target;
  const fileName = link.dataset?.download;
  if (!fileName) {
    return;
  }

  event.preventDefault();
  const text = await unpack(link.hash.slice(1));
  const address = URL.createObjectURL(new Blob([text]));
  element("a", { download: fileName, href: address }).click();
}

addEventListener("click", downloadPackedFile);
