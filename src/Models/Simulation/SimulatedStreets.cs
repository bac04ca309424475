using RoadRisk.Models.Crashes;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Simulation;

/// <param name="Path">Longitude, latitude, longitude, latitude.</param>
/// <param name="Risk">Its crashes, relative to an ordinary street's.</param>
internal sealed record SimulatedStreet(string Id, string Name, string Class, int SpeedLimit, string District, double[] Path, double Risk);

internal sealed record SimulatedDay(DateOnly Date, double Temperature, double Rain);

internal sealed record SimulatedCrash(string Id, DateOnly Date, Severity Severity, Place? Place);

/// <summary>An invented town on a grid of 100 m blocks, with its weather and its crash records.</summary>
/// <param name="side">How many junctions it is across.</param>
internal sealed class SimulatedStreets(long seed, int side)
{
    private const double West = 4, South = 54, LonStep = 0.00153, LatStep = 0.0009;

    public IEnumerable<SimulatedStreet> Streets() =>
        from line in Enumerable.Range(0, side)
        from block in Enumerable.Range(0, side - 1)
        from isAvenue in (bool[])[false, true]
        select Street(line, block, isAvenue);

    public IEnumerable<SimulatedDay> Weather(DateOnly first, int days)
    {
        var (random, spell) = (new RandomStream(seed, "weather", 0), 0.0);
        return Enumerable.Range(0, days).Select(first.AddDays).Select(date => new SimulatedDay(
            date,
            Math.Round(9 - 9 * double.CosPi((date.DayOfYear - 20) / 182.6) + (spell = 0.8 * spell + random.NormalFromMeanAndSd(0, 2)), 1),
            random.Uniform() < 0.35 ? Math.Round(random.GammaFromShapeAndRate(0.8, 0.15), 1) : 0));
    }

    /// <summary>Rain, frost, Fridays and autumn raise the count. Two records in a hundred have no position.</summary>
    public IEnumerable<SimulatedCrash> Crashes(DateOnly first, int days, double perDay)
    {
        var (streets, random, total, level) = (Streets().ToArray(), new RandomStream(seed, "crashes", 0), 0.0, 0.0);
        var cumulative = Array.ConvertAll(streets, street => total += street.Risk);
        double[] weekdays = [0.7, 1, 1.03, 1.05, 1.08, 1.25, 0.89];
        return Weather(first, days).SelectMany(day =>
        {
            level += random.NormalFromMeanAndSd(0, 0.002);
            var mean = perDay * weekdays[(int)day.Date.DayOfWeek] * Math.Exp(level + 0.12 * double.CosPi((day.Date.DayOfYear - 300) / 182.6) + (day.Rain > 2.6 ? 0.18 : 0) + (day.Temperature < 0 ? 0.25 : 0));
            return Enumerable.Range(1, random.NegativeBinomialFromMeanAndSize(mean, 80)).Select(number =>
            {
                var path = streets[Math.Min(streets.Length - 1, ~Array.BinarySearch(cumulative, total * random.Uniform()))].Path;
                var along = random.Uniform() is var u && u < 0.3 ? Math.Round(u / 0.3) : random.Uniform();
                var place = new Place(
                    Math.Round(double.Lerp(path[0], path[2], along) + random.NormalFromMeanAndSd(0, LonStep / 25), 6), Math.Round(double.Lerp(path[1], path[3], along) + random.NormalFromMeanAndSd(0, LatStep / 25), 6));
                return new SimulatedCrash($"{day.Date:yyyyMMdd}-{number}", day.Date, random.Uniform() switch { < 0.01 => Severity.Fatal, < 0.15 => Severity.Serious, _ => Severity.Slight }, random.Uniform() < 0.02 ? null : place);
            });
        });
    }

    /// <summary>Risk is highest on main roads and near the centre, and a whole street shares some of it.</summary>
    private SimulatedStreet Street(int line, int block, bool isAvenue)
    {
        var (x, y, isMain) = (isAvenue ? line : block, isAvenue ? block : line, line % 5 == 2);
        var (id, name) = ($"{(isAvenue ? 'A' : 'S')}{line + 1}-{block + 1}", $"{(isAvenue ? "Avenue" : "Street")} {line + 1}");
        var risk = (isMain ? 5 : 1) * Math.Exp(new RandomStream(seed, name, 0).NormalFromMeanAndSd(-3 * double.Hypot(x - side / 2.0, y - side / 2.0) / side, 0.6)) * new RandomStream(seed, id, 0).GammaFromShapeAndRate(1.5, 1.5);
        double[] path = [West + x * LonStep, South + y * LatStep, West + (isAvenue ? x : x + 1) * LonStep, South + (isAvenue ? y + 1 : y) * LatStep];
        return new SimulatedStreet(id, name, isMain ? "primary" : "residential", isMain ? 50 : 30, $"{(2 * y < side ? "South" : "North")} {(3 * x < side ? "West" : 3 * x < 2 * side ? "Centre" : "East")}", Array.ConvertAll(path, degrees => Math.Round(degrees, 6)), risk);
    }
}
