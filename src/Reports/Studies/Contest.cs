namespace RoadRisk.Reports.Studies;

/// <summary>How a model's hold-out error compares with the simple method's.</summary>
internal enum Standing
{
    /// <summary>There were too few forecasts to tell.</summary>
    Untested,
    Unclear,
    Better,
    Worse,
}

/// <summary>A model against a simple method, on data that neither had seen.</summary>
/// <param name="Measure">An error, so that lower is better.</param>
/// <param name="Method">What the simple method is called.</param>
internal sealed record Contest(string Measure, double Model, double Simple, string Method, Standing Standing)
{
    /// <summary>A little over two standard errors, since they come from as few as a dozen blocks.</summary>
    private const double DecisiveErrors = 2.2;

    /// <summary>Keeps rounding from picking a winner between methods that make the same forecasts.</summary>
    private const double RoundingError = 1e-12;

    /// <param name="difference">The model's error less the simple method's.</param>
    public static Standing Judge(double? difference, double? standardError)
    {
        if (difference is not { } gap || standardError is not { } error)
        {
            return Standing.Untested;
        }

        if (Math.Abs(gap) <= DecisiveErrors * error + RoundingError)
        {
            return Standing.Unclear;
        }

        return gap < 0 ? Standing.Better : Standing.Worse;
    }

    /// <summary>To follow the two errors.</summary>
    public string Judgement() =>
        Standing switch
        {
            Standing.Better => $"It beat {Method} by more than chance.",
            Standing.Worse => $"The simple method, {Method}, did better by more than chance.",
            Standing.Unclear => $"The difference from {Method} could be chance.",
            _ => "That is too few forecasts to say which method is better.",
        };
}
