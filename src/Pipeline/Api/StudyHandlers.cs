using RoadRisk.Models;
using RoadRisk.Pipeline.Briefings;
using RoadRisk.Pipeline.Inspections;
using RoadRisk.Pipeline.Stores;
using RoadRisk.Pipeline.Studies;
using RoadRisk.Reports.Studies;

namespace RoadRisk.Pipeline.Api;

/// <summary>
/// The API's operations on studies and their files. A briefing is made afresh for each request, so that it has every
/// run that has ended.
/// </summary>
internal sealed class StudyHandlers(Backend backend)
{
    private IArtifactStore Store => backend.Artifacts;

    public async Task<ApiResponse> UploadAsync(ApiRequest request)
    {
        var study = Study.Named(request.Required("study"));
        var file = request.Required("file");
        var storedName = study.Upload(file);
        CheckIsNotAForm(request);
        if (!StudyFiles.IsInput(storedName))
        {
            throw ApiException.BadRequest(
                $"{Words.Quote(file)} is the name of a temporary or system file, which would be ignored. Rename it."
            );
        }

        var bytes = await ReadBodyAsync(request);
        await CheckHasRoomAsync(study, storedName);

        await StudyStatus.RegisterAsync(Store, study);
        await Store.ReplaceAsync(storedName, bytes);

        var upload = new Upload(study.Id(), study.Name(), file, bytes.Length);
        return ApiResponse.Of(upload, HttpStatus.Created).With("Location", $"/api/studies/{study.Id()}");
    }

    public async Task<ApiResponse> DeleteFileAsync(ApiRequest request)
    {
        var study = await FindAsync(request);
        var name = request.Required("file");
        var files = await StudyFiles.OfAsync(Store, study);
        var named = Array.Find(files.Files, file => files.NameOf(file) == name);
        if (named is null)
        {
            throw ApiException.NotFound($"The study has no file {Words.Quote(name)}.");
        }

        await Store.DeleteAsync(named.Name);
        return await GetAsync(request);
    }

    public async Task<ApiResponse> ListAsync(ApiRequest request)
    {
        var paging = Paging.Of(request, ApiLimits.PageItems);
        var ids = await Store.FoldersAsync("runs/");
        var briefs = await Task.WhenAll(paging.Take(ids).Select(TryBriefAsync));

        StudyBrief[] page = [.. briefs.OfType<StudyBrief>()];
        return ApiResponse.Of(new StudyList(Total: ids.Length, Next: paging.Next(request.Path, ids.Length), page));
    }

    public async Task<ApiResponse> GetAsync(ApiRequest request)
    {
        var status = await FindStatusAsync(request);
        var brief = await BriefAsync(status);
        var files = await StudyFiles.OfAsync(Store, new Study(status.Folder));

        var listed = files.Files.Select(file => new StudyFile(files.NameOf(file), file.Bytes, file.Modified));
        var detail = new StudyDetail(brief.Id, brief.Name, brief.Checked, brief.Notices, brief.Latest, [.. listed]);
        return ApiResponse.Of(detail);
    }

    public async Task<ApiResponse> InspectAsync(ApiRequest request)
    {
        var files = await StudyFiles.OfAsync(Store, await FindAsync(request));
        var settings = await Inspector.SettingsOfAsync(files);
        return ApiResponse.Of(await new Inspector(files).InspectAsync(settings));
    }

    /// <summary>The page has no links, since they could not carry the key.</summary>
    public async Task<ApiResponse> FrontPageAsync(ApiRequest request)
    {
        var reader = await BriefingReaderAsync(request);
        var briefing = await reader.ReadAsync();
        return ApiResponse.Ok(MediaTypes.Html, FrontPage.Render(briefing, linkTo: _ => null));
    }

    public async Task<ApiResponse> SummaryAsync(ApiRequest request)
    {
        var reader = await BriefingReaderAsync(request);
        var briefing = await reader.ReadAsync();
        return ApiResponse.Ok(MediaTypes.Json, briefing.SummaryJson());
    }

    public async Task<ApiResponse> WorkbookAsync(ApiRequest request)
    {
        var reader = await BriefingReaderAsync(request);
        var briefing = await reader.ReadAsync();
        var workbook = await reader.WorkbookAsync(briefing);
        return ApiResponse.Ok(MediaTypes.Workbook, workbook).AsDownload(Briefing.Workbook);
    }

    /// <summary>The study that the path names.</summary>
    public async Task<Study> FindAsync(ApiRequest request)
    {
        var status = await FindStatusAsync(request);
        return new Study(status.Folder);
    }

    private static void CheckIsNotAForm(ApiRequest request)
    {
        var contentType = request.Header("Content-Type") ?? "";
        if (contentType.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase))
        {
            throw new ApiException(
                HttpStatus.UnsupportedMediaType,
                "Send the file itself as the body, not a form. With curl, use -T FILE."
            );
        }
    }

    private static async Task<byte[]> ReadBodyAsync(ApiRequest request)
    {
        // A declared length lets a file that is too large be refused before it is sent.
        if (long.TryParse(request.Header("Content-Length"), out var declared))
        {
            CheckUploadSize(declared);
        }

        var bytes = await Streams.ReadAllAsync(request.Body, CheckUploadSize);
        if (bytes.Length == 0)
        {
            throw ApiException.BadRequest("The body is empty. Send the file's bytes.");
        }

        return bytes;
    }

    private static void CheckUploadSize(long bytes)
    {
        if (bytes > ApiLimits.UploadBytes)
        {
            throw new ApiException(
                HttpStatus.ContentTooLarge,
                $"The file is over the API's limit of {ApiLimits.UploadMegabytes} MB. "
                    + "Copy it straight into the study's folder under uploads/ instead."
            );
        }
    }

    /// <summary>A study that is full may still have a file replaced.</summary>
    private async Task CheckHasRoomAsync(Study study, string storedName)
    {
        var files = await Store.ListAsync(study.Prefix());
        var isReplacement = Array.Exists(files, present => present.Name == storedName);
        if (files.Length >= StudyFiles.MaxFiles && !isReplacement)
        {
            throw ApiException.Conflict(
                $"The study already has the limit of {StudyFiles.MaxFiles} files. Delete some."
            );
        }
    }

    private async Task<BriefingReader> BriefingReaderAsync(ApiRequest request) =>
        new(backend, await FindAsync(request));

    private async Task<StudyStatus> FindStatusAsync(ApiRequest request)
    {
        var id = request.Route["study"];
        var status = SafeNames.IsId(id) ? await StatusOfAsync(id) : null;
        if (status is null)
        {
            throw ApiException.NotFound($"No study has the id {Words.Quote(id)}. GET /api/studies lists them.");
        }

        return status;
    }

    private async Task<StudyStatus?> StatusOfAsync(string id)
    {
        var status = await Store.FindAsync<StudyStatus>(StudyStatus.NameOf(id));
        if (status is not null)
        {
            return status;
        }

        // A study whose files were put straight into storage may not have been seen yet.
        var folders = await Store.FoldersAsync(Study.Uploads);
        var unseen = Array.Find(folders, folder => SafeNames.Id(folder) == id);
        return unseen is null ? null : StudyStatus.Unchecked(unseen);
    }

    /// <summary>One damaged study must not hide the others.</summary>
    private async Task<StudyBrief?> TryBriefAsync(string id)
    {
        try
        {
            var status = await Store.FindAsync<StudyStatus>(StudyStatus.NameOf(id));
            return status is null ? null : await BriefAsync(status);
        }
        catch (StoreException error)
        {
            return new StudyBrief(Id: id, Name: id, Checked: null, Notices: [error.Message], Latest: []);
        }
    }

    private async Task<StudyBrief> BriefAsync(StudyStatus status)
    {
        var study = new Study(status.Folder);
        var pointers = await backend.Tables.LatestAsync(study.Id());
        var latest = pointers.ToDictionary(pointer => pointer.Analysis, pointer => pointer.Run);
        return new StudyBrief(study.Id(), study.Name(), status.Checked, status.Notices, latest);
    }
}
