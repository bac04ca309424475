using NetTopologySuite.Geometries;
using RoadRisk.Data.Roles;

namespace RoadRisk.Data.Geo;

/// <summary>What is wanted of a GIS file.</summary>
/// <param name="Dimension">Of the shapes, by which one of several layers is chosen.</param>
/// <param name="Name">The layer that the user named.</param>
/// <param name="Encoding">For text that is not UTF-8 and does not say what it is.</param>
/// <param name="IsSample">A few features of any suitable layer will do, to tell what kind of file it is.</param>
internal sealed record LayerRequest(
    Dimension Dimension,
    string? Name = null,
    string? Encoding = null,
    bool IsSample = false
)
{
    /// <summary>The option that names a layer of this dimension.</summary>
    public Answer AnswerFor(string layer)
    {
        var key = Dimension switch
        {
            Dimension.Point => "layer",
            Dimension.Curve => "network_layer",
            _ => "zones_layer",
        };
        return new Answer(key, layer);
    }
}
