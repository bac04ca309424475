namespace RoadRisk.Reports.Pages;

/// <summary>A <see cref="Chart"/> as a component's parameter, whose type has to be public.</summary>
public interface IChart
{
    /// <summary>What <c>drawChart</c> in charts.js takes.</summary>
    object ForScript();
}

/// <summary>A <see cref="Map"/> as a component's parameter, whose type has to be public.</summary>
public interface IMap
{
    string[] Steps { get; }

    /// <summary>What map.js takes.</summary>
    object ForScript();
}
