using RoadRisk.Models.Inference;
using RoadRisk.Models.Zones;
using RoadRisk.Pipeline.Tasks;

namespace RoadRisk.Pipeline.Zones;

internal sealed class SampleZones(Backend backend) : SampleStep<ZoneJob>(backend)
{
    protected override Draws[] Sample(ZoneJob job, int chain, int lengthening) =>
        ZoneChain.Run(job, chain, job.Draws * lengthening);
}

internal sealed class SummariseZones(Backend backend) : SummariseStep<ZoneJob, GroupSummary>(backend)
{
    protected override int ChainsOf(ZoneJob job) => job.Chains;

    protected override Mixing MixingOf(ZoneJob job, Draws[] series) => GroupSummary.MixingOf(series, job.Chains);

    protected override GroupSummary Summarise(ZoneJob job, Draws[] series, Mixing mixing) =>
        GroupSummary.Of(job, series, mixing);
}
