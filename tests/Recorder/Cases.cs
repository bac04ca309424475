namespace RoadRisk.Recorder;

/// <summary>The commands to record. Between them they run every model, and use every flag of every analysis.</summary>
internal static class Cases
{
    /// <summary>How the continental-*.csv inputs are saved.</summary>
    private const string Continental = "--encoding windows-1250 --decimal comma --date-order dmy";

    private const string ContinentalCrashes =
        $"continental-crashes.csv --network network.geojson {Continental} --id Ref --time Kdy --x Delka --y Sirka "
        + "--crs EPSG:4326 --road-id id --snap-metres 12 --keep-footways";

    private const string SeverityByCode = "--severity Stupen --severity-codes K=fatal,A=serious,B=slight";
    private const string SeverityByCounts = "--killed Mrtvi --serious Tezce --slight Lehce --injured Zraneni";

    /// <summary>Enough to take every path through a sampler, and quick.</summary>
    private const string ShortChains = "--chains 2 --draws 100";

    private const string Roads = "roads crashes.csv --network network.geojson --horizon 7";

    /// <summary>The cases whose fits later cases forecast from, with the name of each fit.</summary>
    public static readonly Dictionary<string, string> Fits = new()
    {
        ["flow-mp"] = "fit.json",
        ["roads-gnn"] = "weights.json",
    };

    public static RecordedCase[] All => [.. Hotspots, .. Zones, .. Daily, .. Flow, .. RoadCases, .. Prepare];

    private static RecordedCase[] Hotspots =>
        [
            new("hotspots-auto", "hotspots sites.csv"),
            new(
                "hotspots-paper",
                "hotspots sites.csv --model paper --threshold 4 --covariates log1p(major_volume),factor(control) "
                    + $"--since 2019 --until 2021 --horizon 2 --backtest --seed 7 --batch-size 16 {ShortChains}"
            ),
            new(
                "hotspots-eb",
                "hotspots tables.xlsx --sheet sites --model eb --rank-by mean --exposure major_volume --until 2024"
            ),
            new(
                "hotspots-own-model",
                $"hotspots continental-sites.csv {Continental} --site Misto --year Obdobi --count Pocet "
                    + "--expected Odhad --dispersion 2.5 --missing-as-zero --rank-by excess"
            ),
        ];

    private static RecordedCase[] Zones =>
        [
            new("zones-auto", $"zones months.csv --zones zones.csv {ShortChains}"),
            new(
                "zones-paper",
                "zones months.csv --zones zones.csv --crs EPSG:4326 --model paper --scale log --since 2022-04 "
                    + $"--until 2025-03 --horizon 4 --backtest --seed 7 {ShortChains}"
            ),
            new("zones-single", $"zones tables.xlsx --sheet months --model single --scale raw {ShortChains}"),
            new(
                "zones-covariates",
                $"zones continental-months.csv {Continental} --zone Oblast --time Kdy --count Pocet "
                    + $"--exposure Provoz --covariates Srazky --until 2025-06 --horizon 6 {ShortChains}"
            ),
        ];

    private static RecordedCase[] Daily =>
        [
            new("daily-auto", "daily days.csv --weather weather.csv --horizon 30"),
            new(
                "daily-backtest",
                "daily tables.xlsx --sheet days --country GB --since 2023-03 --until 2025-10 --horizon 21 --backtest "
                    + "--seed 7"
            ),
            new("daily-paper", "daily days.csv --weather weather.csv --model paper --rain-threshold 1.5 --horizon 30"),
            new(
                "daily-paper-fixed",
                $"daily continental-days.csv {Continental} --series Oblast --time Kdy --count Pocet --model paper "
                    + "--covariates Provoz --variant 3 --harmonics 5 --order 1,1 --trend-break 2024-06-01 --horizon 30"
            ),
            new("daily-from-records", "daily crashes.csv --horizon 14"),
        ];

    private static RecordedCase[] Flow =>
        [
            new("flow-auto", $"flow flows.csv --links links.csv {ShortChains}"),
            new("flow-mp", $"flow flows.csv --links links.csv --model mp --until 2025-12-28 {ShortChains}"),
            new("flow-from-fit", $"flow flows.csv --links links.csv --model mp --fit fit.json {ShortChains}"),
            new(
                "flow-sd",
                "flow tables.xlsx --sheet flows --model sd --weekdays --since 2025-12-19 --until 2025-12-30 "
                    + $"--horizon 3 --backtest --seed 7 {ShortChains}"
            ),
            new(
                "flow-dsd",
                $"flow continental-flows.csv {Continental} --detector Cidlo --time Kdy --count Pocet --model dsd "
                    + $"--univariate --compare --lags 1,2,24 --fit-days 8 {ShortChains}"
            ),
        ];

    private static RecordedCase[] RoadCases =>
        [
            new("roads-auto", $"{Roads} --epochs 2 --deadline-minutes 60", UsesTrainer: true),
            new(
                "roads-gnn",
                $"{Roads} --model gnn --epochs 2 --weather weather.csv --rain-threshold 1.5 --until 2025-11",
                UsesTrainer: true
            ),
            new(
                "roads-from-weights",
                $"{Roads} --model gnn --weather weather.csv --rain-threshold 1.5 --fit weights.json",
                UsesTrainer: true
            ),
            new("roads-paper", $"{Roads} --model paper --epochs 1 --compare --since 2025-04", UsesTrainer: true),
            new(
                "roads-eb",
                $"roads {ContinentalCrashes} {SeverityByCode} --model eb --scores 1,3,9,1 --until 2025-10 --horizon 5 "
                    + "--backtest --max-origins 3 --seed 7"
            ),
            new("roads-casualties", $"roads {ContinentalCrashes} {SeverityByCounts} --model eb --horizon 2"),
            new("roads-workbook", "roads tables.xlsx --sheet crashes --network network.geojson --model eb --horizon 2"),
        ];

    private static RecordedCase[] Prepare =>
        [
            new("prepare", "prepare crashes.csv --network network.geojson"),
            new("prepare-codes", $"prepare {ContinentalCrashes} {SeverityByCode} --zones halves.geojson"),
            new("prepare-casualties", $"prepare {ContinentalCrashes} {SeverityByCounts} --zone district"),
            new("prepare-workbook", "prepare tables.xlsx --sheet crashes --since 2024-03 --until 2025-09"),
        ];
}
