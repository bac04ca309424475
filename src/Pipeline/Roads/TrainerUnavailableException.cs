namespace RoadRisk.Pipeline.Roads;

/// <summary>
/// The training job cannot be reached: it is not installed or deployed, or its host refuses the request.
/// </summary>
internal sealed class TrainerUnavailableException(string message) : LastingException(message);
