using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Service;

/// <summary>The service's web page. It holds no data: service.js gets all of that from the API.</summary>
internal static class ServicePage
{
    public static byte[] Render() => Page.Render("Studies", $"""
        <header><p class="brand">RoadRisk</p><h1>Studies</h1></header>
        <main>
        <noscript><p class="alert">This page needs JavaScript.</p></noscript>
        <p id="problem" class="alert" role="alert" hidden></p>
        <div id="unlock" class="controls" hidden><label>Key <input id="key" type="password" autocomplete="off"></label><button id="use-key">Continue</button></div>
        <section id="upload" class="drop">
        <p>Choose or drop crash records and a road network, or tables of counts, traffic or weather, with a study.json if you have settings. A file replaces any of the same name in the study.</p>
        <div class="controls">
        <label>Files <input id="files" type="file" multiple></label>
        <label>Study <input id="name" list="names" placeholder="Its name" maxlength="240"></label><datalist id="names"></datalist>
        <button id="send" class="primary">Upload and run</button>
        </div>
        </section>
        <nav id="studies" aria-label="Studies"></nav>
        <section id="study" hidden>
        <h2 id="title"></h2>
        <ul id="notices" class="warnings"></ul>
        <ul id="inputs" class="note"></ul>
        <div class="controls"><button id="start">Run again</button><button id="briefing">Briefing</button><a id="workbook">tables.xlsx</a></div>
        <div class="scroll"><table><thead><tr><th class="text">Analysis</th><th class="text">Status</th><th class="text">Result</th><th class="text">Asked for</th></tr></thead><tbody id="runs"></tbody></table></div>
        <div id="result" hidden><nav id="downloads" aria-label="Downloads"></nav><div id="frame"></div></div>
        </section>
        </main>
        """, ["data.js", "service.js"], callsServer: true);
}
