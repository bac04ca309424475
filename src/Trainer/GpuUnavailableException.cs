using RoadRisk.Pipeline;

namespace RoadRisk.Trainer;

/// <summary>The job was told to train on a GPU, and libtorch finds none.</summary>
internal sealed class GpuUnavailableException()
    : LastingException(
        "CUDA was asked for, but is not available. "
            + "Use the image's cuda target on a machine with a GPU, or ask for the CPU."
    );
