"use strict";

// The service's page. It polls the API, and redraws the list of studies and the one that the address's hash names.

/** Milliseconds between polls while a run is under way, so that its progress moves. */
const BUSY_POLL_MS = 500;

/** Milliseconds between polls otherwise, which catch the runs that were started from elsewhere. */
const IDLE_POLL_MS = 4000;

/** Milliseconds between polls while nobody can see the page. */
const HIDDEN_POLL_MS = 60000;

/** How many of a study's runs are listed. */
const RUNS_SHOWN = 20;

const SETTINGS_FILE = "study.json";

/** In place of a run's id: the briefing of the whole study. */
const BRIEFING = "";

const UNAUTHORISED = 401;

const state = {
  /** The service's key, if it has been given one. */
  key: new URLSearchParams(location.search).get("code") ?? sessionStorage.getItem("key"),

  /** The id of the run that the user chose to see, or BRIEFING; null until they choose. */
  chosenRun: null,

  /** For each element's id, the JSON of the data that it shows. */
  drawn: new Map(),

  /** The timer of the next poll. */
  timer: null,

  /** Counts the refreshes, so that one can tell when a later one has overtaken it. */
  turn: 0,
};

function byId(id) {
  return document.getElementById(id);
}

// Calling the API

function studyPath() {
  const id = location.hash.slice(1);
  return `/api/studies/${encodeURIComponent(id)}`;
}

function withQuery(path, parameters) {
  const query = new URLSearchParams(parameters);
  return `${path}?${query}`;
}

/** A link cannot carry a header, so it carries the key as Azure Functions expects it. */
function linkTo(path) {
  return state.key ? withQuery(path, { code: state.key }) : path;
}

/** The API's answer as JSON. A failure is thrown with a message for the user, and one for a key shows its box. */
async function call(method, path, body) {
  const headers = state.key ? { "x-functions-key": state.key } : {};
  let response;
  try {
    response = await fetch(path, { method, body, headers });
  } catch {
    throw new Error("The service did not answer. Is it still running?");
  }

  byId("unlock").hidden = response.status !== UNAUTHORISED;
  if (response.ok) {
    return response.json();
  }

  const problem = await response.json().catch(() => ({}));
  throw new Error(problem.detail ?? `The service answered ${response.status}.`);
}

/** Every study's id and name, from as many pages as that takes. */
async function loadStudies() {
  const studies = [];
  let next = "/api/studies";
  while (next) {
    const page = await call("GET", next);
    studies.push(...page.studies.map(({ id, name }) => ({ id, name })));
    next = page.next;
  }

  return studies;
}

/** The open study with its runs, and the run whose results are on show, which is null for the briefing. */
async function loadStudy() {
  const path = studyPath();
  const [study, list] = await Promise.all([call("GET", path), call("GET", `${path}/runs?limit=${RUNS_SHOWN}`)]);
  const runs = await Promise.all(list.runs.map((run) => withProgress(run, path)));

  const shownId = state.chosenRun ?? usualRun(study);
  const shown = shownId ? await call("GET", `${path}/runs/${shownId}`) : null;
  return { study, runs, path, shown };
}

/** The list of runs gives no progress, so an unfinished run is asked for by itself. */
async function withProgress(run, path) {
  const isUnfinished = run.status === "queued" || run.status === "running";
  return isUnfinished ? call("GET", `${path}/runs/${run.run}`) : run;
}

function isUnderWay(run) {
  return run.progress !== undefined;
}

/** A study with several results opens on its briefing. */
function usualRun(study) {
  const latest = Object.values(study.latest);
  return latest.length === 1 ? latest[0] : BRIEFING;
}

// Problems

/** The source is "action" or "poll". A poll that succeeds clears only a poll's problem. */
function showProblem(error, source) {
  const problem = byId("problem");
  problem.hidden = false;
  problem.textContent = error.message;
  problem.dataset.source = source;
}

function clearProblem() {
  const problem = byId("problem");
  problem.hidden = true;
  problem.textContent = "";
  problem.dataset.source = "";
}

/** A handler for something that the user asks for. Its failure stays on show until they ask for something else. */
function action(work) {
  return async () => {
    clearProblem();
    try {
      await work();
    } catch (error) {
      showProblem(error, "action");
    }

    await refresh();
  };
}

// Drawing

/**
 * Fills an element with the children that render() gives, but only if the data has changed since the last time, so that
 * polling takes neither the focus nor the report's scroll position.
 */
function draw(id, data, render) {
  const json = JSON.stringify(data);
  if (state.drawn.get(id) !== json) {
    byId(id).replaceChildren(...render());
    state.drawn.set(id, json);
  }
}

function drawStudyList(studies, current) {
  draw("names", studies, () => studies.map((study) => element("option", { value: study.name })));
  draw("studies", [studies, current], () => studies.map((study) => studyLink(study, study === current)));
}

function studyLink(study, isCurrent) {
  return element("a", { href: `#${study.id}`, ariaCurrent: isCurrent ? "page" : null }, study.name);
}

function drawStudy({ study, runs, path, shown }) {
  byId("title").textContent = study.name;
  draw("notices", study.notices, () => study.notices.map((notice) => element("li", {}, notice)));
  draw("inputs", [study.id, study.files], () => study.files.map((file) => inputItem(file, path)));
  draw("runs", [runs, shown?.run], () => runs.map((run) => runRow(run, run.run === shown?.run)));

  const hasResult = Object.keys(study.latest).length > 0;
  byId("result").hidden = !hasResult;
  byId("briefing").hidden = !hasResult;
  byId("workbook").hidden = !hasResult;
  byId("workbook").href = linkTo(`${path}/workbook`);
  if (hasResult) {
    drawResult(path, shown, runs);
  }
}

function inputItem(file, path) {
  const kilobytes = figures.fixed(Math.ceil(file.bytes / 1024), 0);
  const onclick = action(() => removeFile(file.name, path));
  const remove = element("button", { ariaLabel: `Remove ${file.name}`, onclick }, "Remove");
  return element("li", {}, `${file.name} (${kilobytes} KB) `, remove);
}

function runRow(run, isShown) {
  const requested = new Date(run.requested).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const row = element(
    "tr",
    { className: isShown ? "selected" : "" },
    element("td", { className: "text" }, run.analysis),
    element("td", { className: `text ${run.status}` }, ...runStatus(run)),
    element("td", { className: "text wide" }, run.message ?? ""),
    element("td", { className: "text" }, requested),
  );

  if (run.status === "succeeded") {
    const choose = action(() => chooseRun(run.run));
    row.tabIndex = 0;
    row.onclick = choose;
    row.onkeydown = onEnter(choose);
  }

  return row;
}

/** What a run's status cell holds: a word, or its progress and a way to cancel it. */
function runStatus(run) {
  if (!isUnderWay(run)) {
    return [run.status];
  }

  const bar = element("progress", { value: run.progress, ariaLabel: "Progress" });
  const percent = Math.floor(100 * run.progress);
  const cancel = element("button", { onclick: action(() => cancelRun(run.run)) }, "Cancel");
  return [bar, ` ${percent}% `, cancel];
}

/** The files and the report of the shown run, or with none, the study's briefing. */
function drawResult(path, shown, runs) {
  const source = shown ? `${path}/runs/${shown.run}` : path;
  const files = shown ? shown.files : [];
  draw("downloads", source, () => files.map((name) => downloadLink(source, name)));

  // A run's report never changes, but the briefing does whenever a run finishes.
  const version = shown ? shown.run : runs.map((run) => run.finished);
  draw("frame", [source, version], () => [reportFrame(source)]);
}

function downloadLink(source, name) {
  const href = linkTo(`${source}/files/${name}`);
  const target = name.endsWith(".html") ? "_blank" : "";
  return element("a", { href, target }, name);
}

function reportFrame(source) {
  const src = linkTo(`${source}/report`);
  return element("iframe", { id: "report", title: "Report", sandbox: "allow-scripts allow-downloads", src });
}

// Polling

/** Loads and draws everything, and then sets the timer to do so again. */
async function refresh() {
  state.turn += 1;
  const turn = state.turn;
  clearTimeout(state.timer);

  let isBusy = false;
  try {
    const studies = await loadStudies();
    const current = studies.find((study) => `#${study.id}` === location.hash);
    const details = current ? await loadStudy() : null;
    if (turn !== state.turn) {
      return;
    }

    drawStudyList(studies, current);
    byId("study").hidden = !details;
    if (details) {
      drawStudy(details);
      isBusy = details.runs.some(isUnderWay);
    }

    if (byId("problem").dataset.source === "poll") {
      clearProblem();
    }
  } catch (error) {
    showProblem(error, "poll");
  }

  document.body.dataset.ready = "true";
  const isWaitingForKey = !byId("unlock").hidden;
  if (turn === state.turn && !isWaitingForKey) {
    state.timer = setTimeout(refresh, pollDelay(isBusy));
  }
}

function pollDelay(isBusy) {
  if (isBusy) {
    return BUSY_POLL_MS;
  }

  return document.hidden ? HIDDEN_POLL_MS : IDLE_POLL_MS;
}

// What the user can do

function chooseRun(id) {
  state.chosenRun = id;
}

async function startRun() {
  state.chosenRun = null;
  await call("POST", `${studyPath()}/runs`);
}

async function cancelRun(id) {
  await call("POST", `${studyPath()}/runs/${id}/cancel`);
}

async function removeFile(name, path) {
  if (confirm(`Remove ${name} from the study?`)) {
    await call("DELETE", withQuery(`${path}/files`, { file: name }));
  }
}

function useKey() {
  state.key = byId("key").value;
  sessionStorage.setItem("key", state.key);
}

/** Unless the user has typed a name, offers the open study's, or else that of the first table that they chose. */
function suggestName() {
  const nameBox = byId("name");
  if (nameBox.value) {
    return;
  }

  if (!byId("study").hidden) {
    nameBox.value = byId("title").textContent;
    return;
  }

  const extension = /\.[^.]*$/;
  const table = [...byId("files").files].find((file) => file.name !== SETTINGS_FILE);
  nameBox.value = table ? table.name.replace(extension, "") : "";
}

function takeDroppedFiles(event) {
  event.preventDefault();
  byId("files").files = event.dataTransfer.files;
  suggestName();
}

/** The settings go first, so that a slow upload never runs without them. */
function filesToUpload() {
  const files = [...byId("files").files];
  const settings = files.filter((file) => file.name === SETTINGS_FILE);
  const others = files.filter((file) => file.name !== SETTINGS_FILE);
  return [...settings, ...others];
}

/** Sends the files one by one, and gives the id of the study that they went to. */
async function upload(files) {
  let studyId;
  for (const file of files) {
    const path = withQuery("/api/uploads", { study: byId("name").value.trim(), file: file.name });
    const answer = await call("PUT", path, file);
    studyId = answer.study;
  }

  return studyId;
}

async function uploadAndRun() {
  const files = filesToUpload();
  if (files.length === 0) {
    throw new Error("Choose a file first.");
  }

  const button = byId("send");
  button.disabled = true;
  button.textContent = "Uploading…";
  try {
    const studyId = await upload(files);
    byId("name").value = "";
    byId("files").value = "";
    location.hash = studyId;
    await startRun();
  } finally {
    button.disabled = false;
    button.textContent = "Upload and run";
  }
}

function openStudyInAddress() {
  state.chosenRun = null;
  refresh();
}

function refreshIfVisible() {
  if (!document.hidden) {
    refresh();
  }
}

byId("files").onchange = suggestName;
byId("upload").ondragover = (event) => event.preventDefault();
byId("upload").ondrop = takeDroppedFiles;
byId("send").onclick = action(uploadAndRun);
byId("start").onclick = action(startRun);
byId("briefing").onclick = action(() => chooseRun(BRIEFING));
byId("use-key").onclick = action(useKey);
byId("key").onkeydown = onEnter(() => byId("use-key").click());
window.onhashchange = openStudyInAddress;
document.onvisibilitychange = refreshIfVisible;
refresh();
