using RoadRisk.Models.Crashes;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <param name="Path">Longitude, latitude, longitude, latitude.</param>
/// <param name="Risk">Its crashes, relative to an ordinary street's.</param>
internal sealed record SimulatedStreet(
    string Id,
    string Name,
    string Class,
    int SpeedLimit,
    string District,
    double[] Path,
    double Risk
);

internal sealed record SimulatedCrash(string Id, DateOnly Date, Severity Severity, Place? Place);

/// <summary>An invented town on a grid of 100 m blocks, with its weather and its crash records.</summary>
/// <param name="side">How many junctions it is across.</param>
internal sealed class SimulatedStreets(long seed, int side)
{
    // In degrees. The corner is in the North Sea, so that it is no real place, and each step is 100 m there.
    private const double West = 4;
    private const double South = 54;
    private const double LonStep = 0.00153;
    private const double LatStep = 0.0009;
    private const int PlaceDecimals = 6;

    // Every fifth line is a main road, which is faster and has five times the crashes.
    private const int MainRoadSpacing = 5;
    private const int FirstMainRoad = 2;
    private const int MainRoadRisk = 5;
    private const int MainSpeedLimit = 50;
    private const int ResidentialSpeedLimit = 30;

    /// <summary>How much the log of the risk falls over the width of the town, going out from its centre.</summary>
    private const int RiskFall = 3;

    /// <summary>Of the log of the risk that a whole street shares.</summary>
    private const double StreetLogRiskSd = 0.6;

    /// <summary>The shape and the rate of each block's own gamma factor, whose mean is then 1.</summary>
    private const double BlockRiskShape = 1.5;

    /// <summary>A daily step of 0.2% lets the town's level wander by about 4% in a year.</summary>
    private const double LevelStepSd = 0.002;

    // What the season, rain and frost add to the log of a day's mean. The season peaks in late October.
    private const double SeasonEffect = 0.12;
    private const int BusiestDayOfYear = 300;
    private const double RainEffect = 0.18;
    private const double FrostEffect = 0.25;

    /// <summary>In mm. It is the daily analysis's default threshold.</summary>
    private const double WetDayRain = 2.6;

    /// <summary>Of the negative binomial, at which a day's rate varies by a further 11%.</summary>
    private const double CountSize = 80;

    /// <summary>The share of crashes that are at one or other end of their block.</summary>
    private const double JunctionShare = 0.3;

    /// <summary>A recorded position is out by a block over this, which is 4 m, in each direction.</summary>
    private const double PositionErrorsPerBlock = 25;

    private const double FatalShare = 0.01;
    private const double FatalOrSeriousShare = 0.15;
    private const double UnlocatedShare = 0.02;

    /// <summary>From Sunday, which is the quietest. Friday is the busiest.</summary>
    private static readonly double[] WeekdayFactors = [0.7, 1, 1.03, 1.05, 1.08, 1.25, 0.89];

    /// <summary>One for each block. Streets run from west to east, and avenues from south to north.</summary>
    public IEnumerable<SimulatedStreet> Streets()
    {
        for (var line = 0; line < side; line++)
        {
            for (var block = 0; block < side - 1; block++)
            {
                yield return Street(line, block, isAvenue: false);
                yield return Street(line, block, isAvenue: true);
            }
        }
    }

    public IEnumerable<SimulatedDay> Weather(DateOnly first, int days) => SimulatedClimate.Days(seed, first, days);

    /// <summary>Rain, frost, Fridays and autumn raise the count. Two records in a hundred have no position.</summary>
    public IEnumerable<SimulatedCrash> Crashes(DateOnly first, int days, double perDay)
    {
        var streets = Streets().ToArray();
        var cumulativeRisk = CumulativeRisk(streets);
        var random = new RandomStream(seed, "crashes", chain: 0);
        var level = 0.0;
        foreach (var day in Weather(first, days))
        {
            level += random.NormalFromMeanAndSd(0, LevelStepSd);
            var count = random.NegativeBinomialFromMeanAndSize(MeanCrashes(day, perDay, level), CountSize);
            for (var number = 1; number <= count; number++)
            {
                var street = streets[DrawIndex(cumulativeRisk, random)];
                var place = DrawPlace(street.Path, random);
                var severity = DrawSeverity(random);
                var recordedPlace = random.Uniform() < UnlocatedShare ? null : place;
                yield return new SimulatedCrash($"{day.Date:yyyyMMdd}-{number}", day.Date, severity, recordedPlace);
            }
        }
    }

    private static double MeanCrashes(SimulatedDay day, double perDay, double level)
    {
        var season = SeasonEffect * SimulatedClimate.YearlyWave(day.Date, BusiestDayOfYear);
        var rain = day.Rain > WetDayRain ? RainEffect : 0;
        var frost = day.Temperature < 0 ? FrostEffect : 0;
        return perDay * WeekdayFactors[(int)day.Date.DayOfWeek] * Math.Exp(level + season + rain + frost);
    }

    private static double[] CumulativeRisk(SimulatedStreet[] streets)
    {
        var cumulative = new double[streets.Length];
        var total = 0.0;
        foreach (var (index, street) in streets.Index())
        {
            total += street.Risk;
            cumulative[index] = total;
        }

        return cumulative;
    }

    private static int DrawIndex(double[] cumulativeRisk, RandomStream random)
    {
        // For a value that it lacks, the search returns the complement of the first index above it.
        var firstAbove = ~Array.BinarySearch(cumulativeRisk, cumulativeRisk[^1] * random.Uniform());
        return Math.Min(cumulativeRisk.Length - 1, firstAbove);
    }

    private static Place DrawPlace(double[] path, RandomStream random)
    {
        // A draw that puts the crash at a junction also says at which end.
        var draw = random.Uniform();
        var along = draw < JunctionShare ? Math.Round(draw / JunctionShare) : random.Uniform();

        var lonError = random.NormalFromMeanAndSd(0, LonStep / PositionErrorsPerBlock);
        var latError = random.NormalFromMeanAndSd(0, LatStep / PositionErrorsPerBlock);
        var lon = double.Lerp(path[0], path[2], along) + lonError;
        var lat = double.Lerp(path[1], path[3], along) + latError;
        return new Place(Math.Round(lon, PlaceDecimals), Math.Round(lat, PlaceDecimals));
    }

    private static Severity DrawSeverity(RandomStream random) =>
        random.Uniform() switch
        {
            < FatalShare => Severity.Fatal,
            < FatalOrSeriousShare => Severity.Serious,
            _ => Severity.Slight,
        };

    private static double[] BlockPath(int x, int y, bool isAvenue)
    {
        var endX = isAvenue ? x : x + 1;
        var endY = isAvenue ? y + 1 : y;
        double[] path = [West + x * LonStep, South + y * LatStep, West + endX * LonStep, South + endY * LatStep];
        return Array.ConvertAll(path, degrees => Math.Round(degrees, PlaceDecimals));
    }

    /// <summary>Risk is highest on main roads and near the centre, and a whole street shares some of it.</summary>
    private SimulatedStreet Street(int line, int block, bool isAvenue)
    {
        var x = isAvenue ? line : block;
        var y = isAvenue ? block : line;
        var kind = isAvenue ? "Avenue" : "Street";
        var id = $"{kind[0]}{line + 1}-{block + 1}";
        var name = $"{kind} {line + 1}";
        var isMain = line % MainRoadSpacing == FirstMainRoad;

        // The stream is the street's, so each of its blocks draws the same departure from the mean.
        var blocksFromCentre = double.Hypot(x - side / 2.0, y - side / 2.0);
        var ofStreet = new RandomStream(seed, name, chain: 0);
        var logStreetRisk = ofStreet.NormalFromMeanAndSd(-RiskFall * blocksFromCentre / side, StreetLogRiskSd);
        var blockRisk = new RandomStream(seed, id, chain: 0).GammaFromShapeAndRate(BlockRiskShape, BlockRiskShape);
        var classRisk = isMain ? MainRoadRisk : 1;

        return new SimulatedStreet(
            Id: id,
            Name: name,
            Class: isMain ? "primary" : "residential",
            SpeedLimit: isMain ? MainSpeedLimit : ResidentialSpeedLimit,
            District: District(x, y),
            Path: BlockPath(x, y, isAvenue),
            Risk: classRisk * Math.Exp(logStreetRisk) * blockRisk
        );
    }

    /// <summary>The town has two rows of three districts.</summary>
    private string District(int x, int y)
    {
        var row = 2 * y < side ? "South" : "North";
        var column = (3 * x / side) switch
        {
            0 => "West",
            1 => "Centre",
            _ => "East",
        };
        return $"{row} {column}";
    }
}
