"use strict";

const byId = (id) => document.getElementById(id);
const state = { key: new URLSearchParams(location.search).get("code") ?? sessionStorage.getItem("key"), chosenRun: null, drawn: new Map(), timer: null, turn: 0 };
const studyPath = () => `/api/studies/${encodeURIComponent(location.hash.slice(1))}`;

/** A link cannot carry a header, so it carries the key as Azure Functions expects it. */
const linkTo = (path) => state.key ? `${path}?${new URLSearchParams({ code: state.key })}` : path;

async function call(method, path, body) {
  const response = await fetch(path, { method, body, headers: state.key ? { "x-functions-key": state.key } : {} })
    .catch(() => { throw new Error("The service did not answer. Is it still running?"); });
  byId("unlock").hidden = response.status !== 401;
  if (response.ok) return response.json();
  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The service answered ${response.status}.`);
}

function complain(error, source) {
  Object.assign(byId("problem"), { hidden: !error, textContent: error?.message ?? "" }).dataset.source = source;
}

/** Something that the user asked for. Its failure stays on show until they ask for something else. */
const action = (work) => async () => {
  complain(null, "");
  await work().catch((error) => complain(error, "action"));
  await refresh();
};

/** Redraws only what has changed, so that polling takes neither the focus nor the report's scroll position. */
function draw(id, data, render) {
  const text = JSON.stringify(data);
  if (state.drawn.get(id) !== text) byId(id).replaceChildren(...render(data));
  state.drawn.set(id, text);
}

function runRow(run, isShown) {
  const status = run.progress === undefined ? [run.status]
    : [element("progress", { value: run.progress, ariaLabel: "Progress" }), ` ${Math.floor(100 * run.progress)}% `,
      element("button", { onclick: action(() => call("POST", `${studyPath()}/runs/${run.run}/cancel`)) }, "Cancel")];
  const choose = action(async () => { state.chosenRun = run.run; });
  return element("tr", { className: isShown ? "selected" : "", ...(run.status === "succeeded" && { tabIndex: 0, onclick: choose, onkeydown: (event) => { if (event.key === "Enter") choose(); } }) },
    element("td", { className: "text" }, run.analysis),
    element("td", { className: `text ${run.status}` }, ...status),
    element("td", { className: "text wide" }, run.message ?? ""),
    element("td", { className: "text" }, new Date(run.requested).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })));
}

async function loadStudy() {
  const path = studyPath();
  const [study, list] = await Promise.all([call("GET", path), call("GET", `${path}/runs?limit=20`)]);
  const runs = await Promise.all(list.runs.map((run) => ["queued", "running"].includes(run.status) ? call("GET", `${path}/runs/${run.run}`) : run));
  // A study with several results opens on its briefing.
  const latest = Object.values(study.latest);
  const shownId = state.chosenRun ?? (latest.length === 1 ? latest[0] : "");
  return { study, runs, path, shown: shownId && await call("GET", `${path}/runs/${shownId}`) };
}

function drawStudy({ study, runs, path, shown }) {
  byId("title").textContent = study.name;
  draw("notices", study.notices, (notices) => notices.map((notice) => element("li", {}, notice)));
  draw("inputs", [study.id, study.files], () => study.files.map((file) => element("li", {}, `${file.name} (${figures.fixed(Math.ceil(file.bytes / 1024), 0)} KB) `,
    element("button", { ariaLabel: `Remove ${file.name}`, onclick: action(async () => confirm(`Remove ${file.name} from the study?`) && call("DELETE", `${path}/files?${new URLSearchParams({ file: file.name })}`)) }, "Remove"))));
  draw("runs", [runs, shown?.run], () => runs.map((run) => runRow(run, run.run === shown?.run)));
  const hasResult = Object.keys(study.latest).length > 0;
  byId("result").hidden = byId("briefing").hidden = byId("workbook").hidden = !hasResult;
  byId("workbook").href = linkTo(`${path}/workbook`);
  if (hasResult) {
    const source = shown ? `${path}/runs/${shown.run}` : path;
    draw("downloads", source, () => (shown ? shown.files : []).map((name) => element("a", { href: linkTo(`${source}/files/${name}`), target: name.endsWith(".html") ? "_blank" : "" }, name)));
    draw("frame", [source, shown?.run ?? runs.map((run) => run.finished)], () => [element("iframe", { id: "report", title: "Report", sandbox: "allow-scripts allow-downloads", src: linkTo(`${source}/report`) })]);
  }
}

async function refresh() {
  const turn = ++state.turn;
  clearTimeout(state.timer);
  let busy = false;
  try {
    const studies = [];
    for (let next = "/api/studies"; next;) {
      const page = await call("GET", next);
      studies.push(...page.studies.map(({ id, name }) => ({ id, name })));
      next = page.next;
    }
    const current = studies.find((study) => `#${study.id}` === location.hash);
    const details = current && await loadStudy();
    if (turn !== state.turn) return;
    draw("names", studies, () => studies.map((study) => element("option", { value: study.name })));
    draw("studies", [studies, current], () => studies.map((study) => element("a", { href: `#${study.id}`, ariaCurrent: study === current ? "page" : null }, study.name)));
    byId("study").hidden = !details;
    if (details) drawStudy(details);
    busy = details?.runs.some((run) => run.progress !== undefined);
    if (byId("problem").dataset.source === "poll") complain(null, "");
  } catch (error) {
    complain(error, "poll");
  }
  document.body.dataset.ready = "true";
  if (turn === state.turn && byId("unlock").hidden) state.timer = setTimeout(refresh, busy ? 500 : document.hidden ? 60000 : 4000);
}

function suggestName() {
  const table = [...byId("files").files].find((file) => file.name !== "study.json");
  byId("name").value ||= byId("study").hidden ? table?.name.replace(/\.[^.]*$/, "") ?? "" : byId("title").textContent;
}

byId("files").onchange = suggestName;
byId("upload").ondragover = (event) => event.preventDefault();
byId("upload").ondrop = (event) => {
  event.preventDefault();
  byId("files").files = event.dataTransfer.files;
  suggestName();
};

byId("send").onclick = action(async () => {
  // The settings go first, so that a slow upload never runs without them.
  const files = [...byId("files").files].sort((a, b) => (b.name === "study.json") - (a.name === "study.json"));
  if (files.length === 0) throw new Error("Choose a file first.");
  Object.assign(byId("send"), { disabled: true, textContent: "Uploading…" });
  try {
    let study;
    for (const file of files) {
      ({ study } = await call("PUT", `/api/uploads?${new URLSearchParams({ study: byId("name").value.trim(), file: file.name })}`, file));
    }
    byId("files").value = byId("name").value = "";
    location.hash = study;
    state.chosenRun = null;
    await call("POST", `${studyPath()}/runs`);
  } finally {
    Object.assign(byId("send"), { disabled: false, textContent: "Upload and run" });
  }
});

byId("start").onclick = action(() => { state.chosenRun = null; return call("POST", `${studyPath()}/runs`); });
byId("briefing").onclick = action(async () => { state.chosenRun = ""; });
byId("use-key").onclick = action(async () => sessionStorage.setItem("key", state.key = byId("key").value));
byId("key").onkeydown = (event) => { if (event.key === "Enter") byId("use-key").click(); };
onhashchange = () => { state.chosenRun = null; refresh(); };
document.onvisibilitychange = () => { if (!document.hidden) refresh(); };
refresh();
