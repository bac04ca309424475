using System.Security.Cryptography;
using System.Text.Json;
using RoadRisk.Reports;

namespace RoadRisk.Pipeline.Runs;

/// <param name="Role">What the analysis uses it as, such as "sites".</param>
internal sealed record UserFile(string Role, string Name, byte[] Bytes);

/// <summary>An analysis of some files that someone has asked for.</summary>
/// <param name="Study">The study's id.</param>
/// <param name="Settings">Checked, and with their defaults filled in.</param>
/// <param name="Requested">From before the files were read, so that it is never later than that of a request that saw newer ones.</param>
/// <param name="Refusal">Why it cannot run, where that is known already. It is then recorded as a failed run.</param>
internal sealed record RunRequest(string Study, Analysis Analysis, UserFile[] Files, JsonElement Settings, DateTimeOffset Requested, string? Refusal = null)
{
    /// <summary>The run of the same request whose result was only a stopgap.</summary>
    public string? After { get; init; }

    /// <summary>The run's id is a hash of all that its result depends on, so the same request twice is one run.</summary>
    public Manifest ToManifest(string claim)
    {
        var inputs = Array.ConvertAll(Files, file => new InputFile(file.Role, file.Name, file.Bytes.Length, Convert.ToHexStringLower(SHA256.HashData(file.Bytes))));
        var hash = SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes<string[]>(
            [Analysis.Name, $"{Analysis.ModelVersion}", JsonSerializer.Serialize(Settings, Json.Compact), Refusal ?? After ?? "", .. inputs.SelectMany(file => (string[])[file.Role, file.Name, file.Sha256])], Json.Compact));
        var run = Convert.ToHexStringLower(hash.AsSpan(0, 8));
        return new Manifest(Study, run, Analysis.Name, Analysis.ModelVersion, inputs, Settings, $"{run}-{claim}", Requested);
    }
}
