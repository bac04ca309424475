using RoadRisk.Models;
using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Pipeline.Api;

/// <summary>The API's operations on studies and their files.</summary>
internal sealed class StudyHandlers(Backend backend)
{
    private IArtifactStore Store => backend.Artifacts;

    public async Task<ApiResponse> UploadAsync(ApiRequest request)
    {
        var (study, file) = (Study.Named(request.Required("study")), request.Required("file"));
        var name = study.Upload(file);
        if (request.Header("Content-Type")?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new ApiException(415, "Send the file itself as the body, not a form. With curl, use -T FILE.");
        }

        if (!StudyFiles.IsInput(name))
        {
            throw new ApiException(400, $"{Words.Quote(file)} is the name of a temporary or system file, which would be ignored. Rename it.");
        }

        var bytes = await ReadBodyAsync(request);
        if (await Store.ListAsync(study.Prefix()) is { Length: >= StudyFiles.MaxFiles } files && !Array.Exists(files, present => present.Name == name))
        {
            throw new ApiException(409, $"The study already has the limit of {StudyFiles.MaxFiles} files. Delete some.");
        }

        await StudyStatus.RegisterAsync(Store, study);
        await Store.ReplaceAsync(name, bytes);
        return ApiResponse.Of(new Upload(study.Id(), study.Name(), file, bytes.Length), 201).With("Location", $"/api/studies/{study.Id()}");
    }

    public async Task<ApiResponse> DeleteFileAsync(ApiRequest request)
    {
        var (study, name) = ((await FindAsync(request)).Study, request.Required("file"));
        var files = await StudyFiles.OfAsync(Store, study);
        await Store.DeleteAsync(Array.Find(files.Files, file => files.NameOf(file) == name)?.Name ?? throw new ApiException(404, $"The study has no file {Words.Quote(name)}."));
        return await GetAsync(request);
    }

    public async Task<ApiResponse> ListAsync(ApiRequest request)
    {
        var (paging, ids) = (Paging.Of(request, ApiLimits.PageItems), await Store.FoldersAsync("runs/"));
        var studies = await Task.WhenAll(paging.Take(ids).Select(TryBriefAsync));
        return ApiResponse.Of(new StudyList(ids.Length, paging.Next(request.Path, ids.Length), [.. studies.OfType<StudyBrief>()]));
    }

    public async Task<ApiResponse> GetAsync(ApiRequest request)
    {
        var (study, status) = await FindAsync(request);
        var (brief, files) = (await BriefAsync(status), await StudyFiles.OfAsync(Store, study));
        return ApiResponse.Of(new StudyDetail(
            brief.Id, brief.Name, brief.Checked, brief.Notices, brief.Latest, Array.ConvertAll(files.Files, file => new StudyFile(files.NameOf(file), file.Bytes, file.Modified))));
    }

    /// <summary>Made afresh, so that it has every run that has ended. The page has no links, since they could not carry the key.</summary>
    public async Task<ApiResponse> BriefingAsync(ApiRequest request, string name)
    {
        var reader = new BriefingReader(backend, (await FindAsync(request)).Study);
        var briefing = await reader.ReadAsync();
        return name == ResultFile.Report ? new ApiResponse(200, MediaTypes.Html, FrontPage.Render(briefing, _ => null))
            : name == ResultFile.Summary ? new ApiResponse(200, MediaTypes.Json, briefing.SummaryJson())
            : new ApiResponse(200, MediaTypes.Workbook, await reader.WorkbookAsync(briefing)).With("Content-Disposition", $"attachment; filename=\"{name}\"");
    }

    /// <summary>The study that the path names. One whose files were put straight into storage may not have been seen yet.</summary>
    public async Task<(Study Study, StudyStatus Status)> FindAsync(ApiRequest request)
    {
        var id = request.Route["study"];
        var status = !SafeNames.IsId(id) ? null
            : await Store.FindAsync<StudyStatus>(StudyStatus.NameOf(id))
                ?? (await Store.FoldersAsync(Study.Uploads)).Where(folder => SafeNames.Id(folder) == id).Select(folder => new StudyStatus(folder, null, [])).FirstOrDefault();
        return status is null ? throw new ApiException(404, $"No study has the id {Words.Quote(id)}. GET /api/studies lists them.") : (new Study(status.Folder), status);
    }

    private static async Task<byte[]> ReadBodyAsync(ApiRequest request)
    {
        static void Check(long bytes)
        {
            if (bytes > ApiLimits.UploadBytes)
            {
                throw new ApiException(413, $"The file is over the API's limit of {ApiLimits.UploadBytes >> 20} MB. Copy it straight into the study's folder under uploads/ instead.");
            }
        }

        Check(long.TryParse(request.Header("Content-Length"), out var declared) ? declared : 0);
        var bytes = await Streams.ReadAllAsync(request.Body, Check);
        return bytes.Length > 0 ? bytes : throw new ApiException(400, "The body is empty. Send the file's bytes.");
    }

    /// <summary>One damaged study must not hide the others.</summary>
    private async Task<StudyBrief?> TryBriefAsync(string id)
    {
        try
        {
            return await Store.FindAsync<StudyStatus>(StudyStatus.NameOf(id)) is { } status ? await BriefAsync(status) : null;
        }
        catch (StoreException error)
        {
            return new StudyBrief(id, id, null, [error.Message], []);
        }
    }

    private async Task<StudyBrief> BriefAsync(StudyStatus status)
    {
        var study = new Study(status.Folder);
        return new StudyBrief(study.Id(), study.Name(), status.Checked, status.Notices, (await backend.Tables.LatestAsync(study.Id())).ToDictionary(latest => latest.Analysis, latest => latest.Run));
    }
}
