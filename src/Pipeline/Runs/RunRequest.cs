using System.Security.Cryptography;
using System.Text.Json;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Runs;

/// <param name="Role">What the analysis uses it as, such as "sites".</param>
internal sealed record UserFile(string Role, string Name, byte[] Bytes);

/// <summary>An analysis of some files that someone has asked for.</summary>
/// <param name="Study">The study's id.</param>
/// <param name="Settings">Checked, and with their defaults filled in.</param>
/// <param name="Requested">
/// From before the files were read, so that it is never later than that of a request that saw newer ones.
/// </param>
/// <param name="Refusal">Why it cannot run, where that is known already. It is then recorded as a failed run.</param>
internal sealed record RunRequest(
    string Study,
    Analysis Analysis,
    UserFile[] Files,
    JsonElement Settings,
    DateTimeOffset Requested,
    string? Refusal = null
)
{
    /// <summary>How much of the hash a run's id keeps. It is part of every stored run's address.</summary>
    private const int IdBytes = 8;

    /// <summary>The run of the same request whose result was only a stopgap.</summary>
    public string? After { get; init; }

    public Manifest ToManifest(string claim)
    {
        var inputs = Array.ConvertAll(Files, Describe);
        var run = RunId(inputs);
        return new Manifest(
            Study: Study,
            Run: run,
            Analysis: Analysis.Name,
            ModelVersion: Analysis.ModelVersion,
            Inputs: inputs,
            Settings: Settings,
            Instance: $"{run}-{claim}",
            Requested: Requested
        )
        {
            ReadersVersion = Data.Readers.Version,
        };
    }

    private static InputFile Describe(UserFile file)
    {
        var sha256 = Convert.ToHexStringLower(SHA256.HashData(file.Bytes));
        return new InputFile(file.Role, file.Name, file.Bytes.Length, sha256);
    }

    /// <summary>A hash of all that the run's result depends on, so that the same request twice is one run.</summary>
    private string RunId(InputFile[] inputs)
    {
        List<string> ingredients =
        [
            Analysis.Name,
            $"{Analysis.ModelVersion}",
            $"{Data.Readers.Version}",
            JsonSerializer.Serialize(Settings, Json.Compact),
            Refusal ?? After ?? "",
        ];
        foreach (var input in inputs)
        {
            ingredients.AddRange([input.Role, input.Name, input.Sha256]);
        }

        var hash = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(ingredients.ToArray(), Json.Compact));
        return Convert.ToHexStringLower(hash.AsSpan(0, IdBytes));
    }
}
