namespace RoadRisk.Data.Crashes.Positions;

/// <summary>What came of trying to read a pair: a source of positions, or a question, or neither.</summary>
internal sealed record PairReading(CandidatePair Pair)
{
    public PositionSource? Source { get; init; }

    /// <summary>Why there is no source, with the options that would give one.</summary>
    public string? Question { get; init; }

    /// <summary>Why the source has its coordinate system, as a clause.</summary>
    public string CrsEvidence { get; init; } = "the values are the size of degrees";

    /// <summary>The roads, the zones or another pair put the crashes in the same region.</summary>
    public bool IsBorneOut { get; init; }

    /// <summary>What was assumed or put right throughout, for the user to check.</summary>
    public string? Doubt { get; init; }

    /// <summary>It gives positions, on more evidence than the look of its values.</summary>
    public bool IsFirm => Source is not null && (IsBorneOut || Pair.Grounds > PairGrounds.Values);

    /// <summary>Why the pair is taken for a position, as a clause.</summary>
    public string Evidence =>
        Pair.Grounds switch
        {
            PairGrounds.Option => "named by an option or by the publisher's profile",
            _ when IsBorneOut => "the values put the crashes where the roads, the zones or another pair do",
            >= PairGrounds.NamesAndValues => "the names and the values are those of coordinates",
            _ => "the values form a cloud of coordinates",
        };
}
