using RoadRisk.Models.Flow;
using RoadRisk.Reports.Pages;

namespace RoadRisk.Reports.Flow;

public sealed partial class CrossEffectsSection
{
    private static readonly string[] Headings = ["Downstream", "Upstream", "Minutes later", "Vehicles", "95% interval"];

    private readonly FlowResult result;

    internal CrossEffectsSection(FlowResult result) => this.result = result;

    private bool HasLinks => result.Setup.Jobs.Any(job => job.Detectors.Length > 1);

    private Cell[] Row(CrossEffect effect)
    {
        var minutes = effect.Lag * result.Series.Axis.Minutes;
        var lower = Figures.Fixed(effect.Vehicles.Lower, decimals: 1);
        var upper = Figures.Fixed(effect.Vehicles.Upper, decimals: 1);
        return
        [
            new(effect.Downstream),
            new(effect.Upstream),
            new($"{minutes:N0}", effect.Lag),
            Cell.Fixed(effect.Vehicles.Mean, decimals: 1),
            new($"{lower} to {upper}", effect.Vehicles.Upper),
        ];
    }
}
