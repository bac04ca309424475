namespace RoadRisk.Models.Roads;

/// <summary>The paper's seven metrics, and two proper scores, over some road-days.</summary>
/// <param name="Mape">Over the cells with a crash. It and the hit rate are null where there is none.</param>
/// <param name="Mpiw">The mean width of the 95% interval. Null for a point forecast.</param>
/// <param name="Picp">The share of outcomes in that interval. Null for a point forecast.</param>
/// <param name="ZeroRate">The share of cells with no crash and a forecast that rounds to zero.</param>
/// <param name="HitRate">The daily share of roads with a crash that were among the top 20%.</param>
/// <param name="LogLoss">Of "any crash".</param>
internal sealed record RoadMetrics(
    double Mae,
    double? Mape,
    double Rmse,
    double? Mpiw,
    double? Picp,
    double ZeroRate,
    double? HitRate,
    double LogLoss,
    double Crps
);

/// <summary>Road-days whose chance of a crash lay in one band.</summary>
internal sealed record ChanceBand(long Cells, double Expected, int Observed);

/// <summary>How well one model forecast.</summary>
/// <param name="Steps">For each day ahead.</param>
/// <param name="HitsByRoads">The hit rate at each of <see cref="RoadScorer.Shares"/> of the roads.</param>
/// <param name="HitsByLength">The same at each share of their length.</param>
/// <param name="LogLosses">Of each origin, for judging a difference between models.</param>
internal sealed record RoadScores(
    string Model,
    RoadMetrics Overall,
    RoadMetrics[] Steps,
    double[] HitsByRoads,
    double[] HitsByLength,
    ChanceBand[] Calibration,
    double[] LogLosses
);
