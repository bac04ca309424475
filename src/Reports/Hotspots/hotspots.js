"use strict";

// A row of the table is a site's index into the columns of `ranked`.
drawing.push((async () => {
  const ranked = await unpack("ranked");
  const byRank = (year) => year.rank.reduce((order, rank, site) => { order[rank - 1] = site; return order; }, new Array(year.rank.length));
  const chartOf = async (site) => (await unpack(`charts-${Math.floor(site / ranked.sites_per_chunk)}`))[site % ranked.sites_per_chunk];
  const leaders = await Promise.all(byRank(ranked.years[0]).slice(0, 5).map(async (site) => ({ site, chart: await chartOf(site) })));
  let year = ranked.years[0];
  let selected;

  const number = (title, value, decimals) => ({ title, value, text: (site) => figures.fixed(value(site), decimals) });
  const columns = [
    { ...number("Rank", (site) => year.rank[site], 0), ascending: true },
    { title: "Site", isText: true, ascending: true, value: (site) => ranked.site[site], text: (site) => ranked.site[site] + (ranked.converged[site] ? "" : " (unconverged)") },
    { title: `Chance of more than ${ranked.threshold}`, value: (site) => year.p_exceed[site], text: (site) => figures.chance(year.p_exceed[site]) },
    number("Forecast crashes", (site) => year.mean[site], 1),
    { title: "95% interval", value: (site) => year.upper[site], text: (site) => `${year.lower[site]}–${year.upper[site]}` },
    number("Similar sites", (site) => year.expected[site], 1),
    number("Excess", (site) => year.mean[site] - year.expected[site], 1),
    number("Empirical Bayes", (site) => year.eb[site], 1),
    number("Last count", (site) => ranked.last_count[site], 0),
  ];
  if (ranked.years.some(({ observed }) => observed.some((count) => count !== null))) {
    columns.push(number("What happened", (site) => year.observed[site], 0));
  }

  function drawHistory(site, chart) {
    const past = chart.counts.map((_, i) => ranked.first_year + i);
    const ahead = (name) => ranked.years.map((each) => each[name][site]);
    const [future, mean] = [ranked.years.map((each) => each.year), ahead("mean")];
    const counts = [...chart.counts, ...ahead("observed")];
    return plot(document.getElementById("history"), [
      ...marks.band({ x: past, y: chart.rate_lower, upper: chart.rate_upper }),
      { name: "Crashes", x: [...past, ...future], y: counts, mode: "markers", zorder: 1, cliponaxis: false, marker: { color: colours.ink, size: 7 } },
      { name: "Fitted rate", x: past, y: chart.rate, mode: past.length > 1 ? "lines" : "markers", line: { color: colours.blue, width: 2 } },
      { name: "Similar sites (APM)", x: [...past, ...future], y: [...chart.expected, ...ahead("expected")], mode: "lines", line: { color: colours.grey, dash: "dot", width: 2 } },
      {
        name: "Forecast", x: future, y: mean, mode: "markers", marker: { color: colours.orange, size: 11, symbol: "diamond" },
        error_y: { array: ahead("upper").map((upper, i) => upper - mean[i]), arrayminus: ahead("lower").map((lower, i) => mean[i] - lower), color: colours.orange },
      },
    ], { title: "Year", tickformat: "d", dtick: Math.ceil(counts.length / 7) }, { title: "Crashes a year", rangemode: "tozero" });
  }

  function drawExceedance(site, chart) {
    const curve = (of, { curve_counts: x, curve_probabilities: y }) =>
      ({ x, y, mode: "lines", text: plainLabel(ranked.site[of]), hovertemplate: "%{text}<br>%{y:.1%} chance of more than %{x}<extra></extra>" });
    const others = leaders.filter((leader) => leader.site !== site);
    return plot(document.getElementById("exceedance"), [
      { ...curve(site, chart), name: "This site", mode: "lines+markers", zorder: 1, line: { color: colours.blue, width: 2.5 }, marker: { size: 4 } },
      ...others.map((leader, i) => ({ ...curve(leader.site, leader.chart), name: "Top five sites", legendgroup: "top", showlegend: i === 0, line: { color: colours.grey, width: 1 } })),
      ...marks.guide({ name: "Threshold", x: [ranked.threshold, ranked.threshold], y: [0, 1] }),
    ], { title: "Threshold (crashes)", rangemode: "tozero" }, { title: "Chance of more crashes than this", tickformat: ".0%", range: [0, 1.02] });
  }

  async function showSite(site) {
    selected = site;
    const chart = await chartOf(site);
    if (selected !== site) return;
    document.getElementById("site").hidden = false;
    document.getElementById("site-summary").replaceChildren(
      element("strong", {}, ranked.site[site]),
      ` ranks ${figures.fixed(year.rank[site], 0)} for ${year.year}. Expect about ${figures.fixed(year.mean[site], 1)} crashes (${year.lower[site]}–${year.upper[site]}),`,
      ` where similar sites would have ${figures.fixed(year.expected[site], 1)}.`);
    await Promise.all([drawHistory(site, chart), drawExceedance(site, chart)]);
  }

  const table = pagedTable(document.getElementById("sites"), columns, "sites", async (site) => {
    await showSite(site);
    document.getElementById("site").scrollIntoView({ block: "nearest", behavior: "smooth" });
  });

  function showYear(index) {
    year = ranked.years[index];
    const rows = byRank(year);
    const shown = showSite(rows[0]);
    table.show(rows);
    return shown;
  }

  if (ranked.years.length > 1) {
    table.controls.prepend(element("select", { ariaLabel: "Forecast year", onchange: (event) => showYear(event.target.selectedIndex) },
      ...ranked.years.map((each) => element("option", {}, `${each.year}`))));
  }

  await showYear(0);
})());
