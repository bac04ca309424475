using RoadRisk.Models.Algebra;

namespace RoadRisk.Models.Daily;

/// <summary>The search for the day on which the paper's quadratic trend gives way to a level.</summary>
internal static class TrendBreak
{
    /// <summary>Each side needs this many known days, so that neither is fitted to a passing spell.</summary>
    private const int ShortestStretch = 90;

    /// <summary>The break at which a quadratic and then a level best fit what the design leaves.</summary>
    /// <returns>The first day after the trend, or null if no break gains anything.</returns>
    public static int? Find(DailyJob job, Design design)
    {
        var regression = ArmaRegression.Of(job, design.Columns, new ArmaOrder(P: 0, Q: 0));
        regression.Solve(arma: []);
        var residuals = regression.Innovations;

        var days = job.KnownDays().ToArray();
        var trend = new RunningQuadratic();
        var bestGain = 0.0;
        int? bestBreak = null;
        for (var seen = 1; seen <= days.Length - ShortestStretch; seen++)
        {
            var day = days[seen - 1];
            trend.Add(time: (day + 1.0) / job.FittedDays(), residuals[day]);

            // The residuals sum to zero, so those after the break sum to minus those before it.
            var levelGain = trend.Sum * trend.Sum / (days.Length - seen);
            var gain = trend.Gain() + levelGain;
            if (seen >= ShortestStretch && gain > bestGain)
            {
                bestGain = gain;
                bestBreak = day + 1;
            }
        }

        return bestBreak;
    }

    /// <summary>Least squares for a quadratic in time, by running sums, which make every day cheap to try.</summary>
    private sealed class RunningQuadratic
    {
        private const int Size = TimeTerms.TrendPowers;

        /// <summary>The sum of each power of time that the normal equations need.</summary>
        private readonly double[] powerSums = new double[2 * Size - 1];

        /// <summary>The sum of the values times each power of time.</summary>
        private readonly double[] moments = new double[Size];

        private readonly Dense normal = new(Size, Size);

        /// <summary>Of the values so far.</summary>
        public double Sum => moments[0];

        public void Add(double time, double value)
        {
            var power = 1.0;
            for (var exponent = 0; exponent < powerSums.Length; exponent++)
            {
                powerSums[exponent] += power;
                if (exponent < moments.Length)
                {
                    moments[exponent] += power * value;
                }

                power *= time;
            }
        }

        /// <summary>How much the quadratic takes from the sum of squares of the values so far.</summary>
        public double Gain()
        {
            for (var i = 0; i < Size; i++)
            {
                for (var j = 0; j < Size; j++)
                {
                    normal[i, j] = powerSums[i + j];
                }
            }

            var projected = moments.ToArray();
            normal.Factorise();
            normal.SolveLower(projected);
            return Lanes.Dot(projected, projected);
        }
    }
}
