using RoadRisk.Models.Algebra;
using RoadRisk.Models.Inference;

namespace RoadRisk.Models.Zones;

/// <summary>One chain of a model of some zones, over their months up to one origin.</summary>
internal interface IZoneSampler
{
    /// <summary>
    /// The static parameters, which a backtest keeps. Setting them stops the chain from learning them.
    /// </summary>
    double[] Fit { get; set; }

    /// <summary>Moves the chain by one sweep.</summary>
    /// <param name="withPast">
    /// Draw the states of every month, for <see cref="RecordPast"/>, and not only the last one's.
    /// </param>
    void Advance(bool withPast);

    /// <summary>Adds the current parameters, and each zone's level at the origin.</summary>
    void Record(DrawsRecorder shared, DrawsRecorder[] byZone);

    /// <summary>
    /// Adds a within-sample predictive draw of every month, and anything else that varies over the months.
    /// </summary>
    void RecordPast(DrawsRecorder shared, DrawsRecorder[] byZone);

    /// <summary>One joint path of the months after the origin, in the user's units, with a row per zone.</summary>
    Dense Forecast(int horizon);
}
