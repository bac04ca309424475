using System.Text.Json.Nodes;

namespace RoadRisk.Pipeline.Roads;

/// <summary>The part of a Container Apps job that says what an execution runs.</summary>
internal static class JobTemplate
{
    private static readonly string[] ContainerLists = ["containers", "initContainers"];

    /// <summary>All that a request to start a job may say of a container.</summary>
    private static readonly string[] StartMembers = ["name", "image", "command", "args", "env", "resources"];

    /// <summary>A start's body replaces the whole template, so it is the job's own with two variables more.</summary>
    /// <param name="job">As Azure describes it. It is changed.</param>
    public static JsonObject StartBody(JsonNode? job, JobAttempt attempt)
    {
        var template = Of(job);
        if (
            template?["containers"] is not JsonArray { Count: > 0 } containers
            || containers[0] is not JsonObject trainer
        )
        {
            throw new TrainerUnavailableException("The training job has no container. Deploy it with azd up.");
        }

        SetVariable(trainer, TrainerSettings.Run, $"{attempt.Run.Study}/{attempt.Run.Run}");
        SetVariable(trainer, TrainerSettings.Attempt, attempt.Label());

        var body = new JsonObject();
        foreach (var name in ContainerLists)
        {
            if (template[name] is JsonArray list)
            {
                body[name] = new JsonArray([.. list.OfType<JsonObject>().Select(ForStart)]);
            }
        }

        return body;
    }

    public static bool IsExecutionOf(JsonNode? execution, JobAttempt attempt)
    {
        var variables = VariablesOf(Of(execution)?["containers"]?[0]);
        return variables.Any(variable =>
            IsNamed(variable, TrainerSettings.Attempt) && $"{variable?["value"]}" == attempt.Label()
        );
    }

    private static JsonNode? Of(JsonNode? resource) => resource?["properties"]?["template"];

    private static JsonArray VariablesOf(JsonNode? container) => container?["env"] as JsonArray ?? [];

    private static bool IsNamed(JsonNode? variable, string name) => $"{variable?["name"]}" == name;

    private static void SetVariable(JsonObject container, string name, string value)
    {
        var others = VariablesOf(container).Where(variable => !IsNamed(variable, name));
        var added = new JsonObject { ["name"] = name, ["value"] = value };
        container["env"] = new JsonArray([.. others.Select(variable => variable?.DeepClone()), added]);
    }

    private static JsonObject ForStart(JsonObject container)
    {
        var copy = new JsonObject();
        foreach (var (name, value) in container.Where(member => StartMembers.Contains(member.Key)))
        {
            copy[name] = value?.DeepClone();
        }

        return copy;
    }
}
