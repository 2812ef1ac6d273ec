"use strict";

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

async function inflate(text) {
  const bytes = Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function json(text) {
  return JSON.parse(new TextDecoder().decode(await inflate(text)));
}

async function integers(text) {
  const planes = await inflate(text);
  const values = new Int32Array(planes.length / 4);
  for (let plane = 0; plane < 4; plane++) {
    const offset = plane * values.length;
    for (let i = 0; i < values.length; i++) values[i] |= planes[offset + i] << (8 * plane);
  }
  return values;
}

async function summed(text) {
  const steps = await integers(text);
  for (let i = 1; i < steps.length; i++) steps[i] += steps[i - 1];
  return steps;
}

/* Strings become text nodes, so nothing that a user wrote is read as HTML. */
function element(tag, content, className = "") {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...[content].flat());
  return made;
}

function counted(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}
