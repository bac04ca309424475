using NetTopologySuite.Geometries;
using RoadRisk.Data.Geo;
using RoadRisk.Models.Crashes;

namespace RoadRisk.Data.Crashes;

/// <summary>What the network and the zones say of where the crashes should be.</summary>
/// <param name="Region">The box round the roads and the zones, in degrees.</param>
/// <param name="Systems">Those that the two files were saved in, which the crashes may well share.</param>
internal sealed record Surroundings(Envelope Region, Crs[] Systems, RoadNetwork? Network);
