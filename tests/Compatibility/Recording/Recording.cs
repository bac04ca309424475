using System.Text.Json;

namespace RoadRisk.Tests.Compatibility;

/// <summary>What a release accepted and answered, as scripts/record-release saved it in recording.json.</summary>
/// <param name="Arithmetic">Of the machine that made the recording.</param>
/// <param name="ModelVersions">By analysis. Its tables may change only when its version rises.</param>
/// <param name="Flags">For each command, its flags with the hint that --help gives for each one's value.</param>
internal sealed record Recording(
    Arithmetic Arithmetic,
    Dictionary<string, int> ModelVersions,
    Dictionary<string, Dictionary<string, string>> Flags,
    RecordedCase[] Cases
)
{
    /// <summary>A release whose manifests name none has the first.</summary>
    public int ReadersVersion { get; init; } = 1;

    public static readonly JsonSerializerOptions Format = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        WriteIndented = true,
    };
}

/// <summary>A command whose tables are recorded.</summary>
/// <param name="Command">Its words, none of which holds a space. Files are named as they are among the inputs.</param>
/// <param name="UsesTrainer">Its numbers come from libtorch.</param>
internal sealed record RecordedCase(string Name, string Command, bool UsesTrainer = false)
{
    /// <summary>The words, with the whole path in place of each that names one of the inputs.</summary>
    public static string[] Locate(IEnumerable<string> words, string inputs) =>
        [.. words.Select(word => File.Exists(Path.Combine(inputs, word)) ? Path.Combine(inputs, word) : word)];

    public string[] Words() => Command.Split(' ');

    public string Analysis() => Words()[0];
}

/// <summary>The service's reply to one request.</summary>
/// <param name="Body">Empty for a page or a workbook, whose bytes are no part of the promise.</param>
internal sealed record RecordedReply(string Method, string Path, int Status, string? MediaType, string Body)
{
    /// <summary>The input that was sent as the request's body, if any.</summary>
    public string? Upload { get; init; }

    public static async Task<RecordedReply> AskAsync(HttpClient http, string method, string path, byte[]? body = null)
    {
        using var request = new HttpRequestMessage(new HttpMethod(method), path);
        request.Content = body is null ? null : new ByteArrayContent(body);
        using var response = await http.SendAsync(request);

        var mediaType = response.Content.Headers.ContentType?.MediaType;
        var isData = mediaType == "text/csv" || mediaType?.EndsWith("json", StringComparison.Ordinal) == true;
        var text = isData ? await response.Content.ReadAsStringAsync() : "";
        return new RecordedReply(method, path, (int)response.StatusCode, mediaType, text);
    }
}
