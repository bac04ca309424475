"use strict";

// The hotspot report's table of sites, and the charts of the site that is chosen in it.
//
// A site is an index into the arrays of `ranked`, the data that HotspotReport packs. Each of `ranked.years` is a
// forecast year, with arrays of its own.

/** How many of the top sites have their curves drawn beside the chosen one's. The legend says five. */
const LEADERS = 5;

/** About as many years as can be labelled on a chart of half the page's width. */
const MOST_YEAR_TICKS = 7;

function sitesByRank(year) {
  const sites = new Array(year.rank.length);
  for (const [site, rank] of year.rank.entries()) {
    sites[rank - 1] = site;
  }

  return sites;
}

/** A site with the data of its charts. Those are packed in chunks, so that only the one that is needed is unpacked. */
async function withChart(ranked, site) {
  const chunkIndex = Math.floor(site / ranked.sites_per_chunk);
  const chunk = await unpack(`charts-${chunkIndex}`);
  return { site, chart: chunk[site % ranked.sites_per_chunk] };
}

function numberColumn(title, value, decimals) {
  return { title, value, text: (site) => figures.fixed(value(site), decimals) };
}

/** The table's columns. They follow view.year, the forecast year on show. */
function siteColumns(ranked, view) {
  const rank = { ...numberColumn("Rank", (site) => view.year.rank[site], 0), ascending: true };
  const name = {
    title: "Site",
    isText: true,
    ascending: true,
    value: (site) => ranked.site[site],
    text: (site) => ranked.site[site] + (ranked.converged[site] ? "" : " (unconverged)"),
  };
  const chance = {
    title: `Chance of more than ${ranked.threshold}`,
    value: (site) => view.year.p_exceed[site],
    text: (site) => figures.chance(view.year.p_exceed[site]),
  };
  const interval = {
    title: "95% interval",
    value: (site) => view.year.upper[site],
    text: (site) => intervalText(view.year, site),
  };

  const columns = [
    rank,
    name,
    chance,
    numberColumn("Forecast crashes", (site) => view.year.mean[site], 1),
    interval,
    numberColumn("Similar sites", (site) => view.year.expected[site], 1),
    numberColumn("Excess", (site) => view.year.mean[site] - view.year.expected[site], 1),
    numberColumn("Empirical Bayes", (site) => view.year.eb[site], 1),
    numberColumn("Last count", (site) => ranked.last_count[site], 0),
  ];

  const hasOutcomes = ranked.years.some((year) => year.observed.some((count) => count !== null));
  if (hasOutcomes) {
    columns.push(numberColumn("What happened", (site) => view.year.observed[site], 0));
  }

  return columns;
}

function intervalText(year, site) {
  return `${year.lower[site]}–${year.upper[site]}`;
}

/** A site's counts and fitted rate, beside the rate of similar sites, and its forecasts. */
function drawHistory(ranked, { site, chart }) {
  const pastYears = chart.counts.map((_, i) => ranked.first_year + i);
  const allYears = [...pastYears, ...ranked.years.map((year) => year.year)];

  const rateBand = marks.band({ x: pastYears, y: chart.rate_lower, upper: chart.rate_upper });
  const counts = {
    name: "Crashes",
    x: allYears,
    y: [...chart.counts, ...ranked.years.map((year) => year.observed[site])],
    mode: "markers",
    zorder: 1,
    cliponaxis: false,
    marker: { color: colours.ink, size: 7 },
  };
  const rate = {
    name: "Fitted rate",
    x: pastYears,
    y: chart.rate,
    mode: pastYears.length > 1 ? "lines" : "markers",
    line: { color: colours.blue, width: 2 },
  };
  const similarSites = marks.comparison({
    name: "Similar sites (APM)",
    x: allYears,
    y: [...chart.expected, ...ranked.years.map((year) => year.expected[site])],
  });
  const traces = [...rateBand, counts, rate, ...similarSites, forecastTrace(ranked.years, site)];

  const xaxis = { title: "Year", tickformat: "d", dtick: Math.ceil(allYears.length / MOST_YEAR_TICKS) };
  const yaxis = { title: "Crashes a year", rangemode: "tozero" };
  return plot(document.getElementById("history"), traces, xaxis, yaxis);
}

/** A diamond at each year's mean, with a bar for its interval. */
function forecastTrace(years, site) {
  return {
    name: "Forecast",
    x: years.map((year) => year.year),
    y: years.map((year) => year.mean[site]),
    mode: "markers",
    marker: { color: colours.orange, size: 11, symbol: "diamond" },
    error_y: {
      array: years.map((year) => year.upper[site] - year.mean[site]),
      arrayminus: years.map((year) => year.mean[site] - year.lower[site]),
      color: colours.orange,
    },
  };
}

/** A site's chance of more than each number of crashes. */
function exceedanceCurve(ranked, { site, chart }) {
  return {
    x: chart.curve_counts,
    y: chart.curve_probabilities,
    mode: "lines",
    text: plainLabel(ranked.site[site]),
    hovertemplate: "%{text}<br>%{y:.1%} chance of more than %{x}<extra></extra>",
  };
}

/** The chosen site's curve, over those of the leaders, with a guide at the threshold. */
function drawExceedance(ranked, chosen, leaders) {
  const ownCurve = {
    ...exceedanceCurve(ranked, chosen),
    name: "This site",
    mode: "lines+markers",
    zorder: 1,
    line: { color: colours.blue, width: 2.5 },
    marker: { size: 4 },
  };
  const others = leaders.filter((leader) => leader.site !== chosen.site);
  const otherCurves = others.map((leader, i) => ({
    ...exceedanceCurve(ranked, leader),
    name: "Top five sites",
    legendgroup: "top",
    showlegend: i === 0,
    line: { color: colours.grey, width: 1 },
  }));
  const threshold = marks.guide({ name: "Threshold", x: [ranked.threshold, ranked.threshold], y: [0, 1] });
  const traces = [ownCurve, ...otherCurves, ...threshold];

  const xaxis = { title: "Threshold (crashes)", rangemode: "tozero" };
  const yaxis = { title: "Chance of more crashes than this", tickformat: ".0%", range: [0, 1.02] };
  return plot(document.getElementById("exceedance"), traces, xaxis, yaxis);
}

function writeSiteSummary(ranked, year, site) {
  const rank = figures.fixed(year.rank[site], 0);
  const mean = figures.fixed(year.mean[site], 1);
  const expected = figures.fixed(year.expected[site], 1);
  const summary = document.getElementById("site-summary");
  summary.replaceChildren(
    element("strong", {}, ranked.site[site]),
    ` ranks ${rank} for ${year.year}. Expect about ${mean} crashes (${intervalText(year, site)}),`,
    ` where similar sites would have ${expected}.`,
  );
}

/** A list that calls onChoose with the forecast year that is chosen in it. */
function yearList(years, onChoose) {
  const options = years.map((year) => element("option", {}, `${year.year}`));
  const list = element("select", { ariaLabel: "Forecast year" }, ...options);
  list.onchange = () => onChoose(years[list.selectedIndex]);
  return list;
}

async function drawHotspots() {
  const ranked = await unpack("ranked");
  const topSites = sitesByRank(ranked.years[0]).slice(0, LEADERS);
  const leaders = await Promise.all(topSites.map((site) => withChart(ranked, site)));

  const view = { year: ranked.years[0], site: null };
  const details = document.getElementById("site");
  const table = pagedTable(document.getElementById("sites"), siteColumns(ranked, view), "sites", goToSite);
  if (ranked.years.length > 1) {
    table.controls.prepend(yearList(ranked.years, showYear));
  }

  await showYear(ranked.years[0]);

  async function showYear(year) {
    view.year = year;
    const sites = sitesByRank(year);

    // The table sorts the array in place, so the top site is taken first.
    const topSite = sites[0];
    table.show(sites);
    await showSite(topSite);
  }

  async function goToSite(site) {
    await showSite(site);
    details.scrollIntoView({ block: "nearest", behavior: "smooth" });
  }

  async function showSite(site) {
    view.site = site;
    const chosen = await withChart(ranked, site);
    if (view.site !== site) {
      // Another was chosen while this one's charts were being unpacked.
      return;
    }

    details.hidden = false;
    writeSiteSummary(ranked, view.year, site);
    await Promise.all([drawHistory(ranked, chosen), drawExceedance(ranked, chosen, leaders)]);
  }
}

drawing.push(drawHotspots());
