using System.IO.Compression;
using System.Text.Json;
using RoadRisk.Recorder;

if (args is not [var checkout, var destination])
{
    Console.Error.WriteLine("scripts/record-release runs this with a release's built checkout and a folder to fill.");
    return 2;
}

using var scratch = new Scratch();
var inputs = scratch["inputs"];
var release = new BuiltRelease(Path.GetFullPath(checkout), inputs);
Directory.CreateDirectory(destination);

SimulatedInputs.Write(inputs);
await CaseRecorder.RecordAsync(release, scratch["tables"]);
Archive(scratch["tables"], RecordingFiles.Tables);
Archive(inputs, RecordingFiles.Inputs);

await StoreRecorder.RecordResultsFolderAsync(release, scratch["results"]);
Archive(scratch["results"], RecordingFiles.ResultsFolder);

await StoreRecorder.RecordServiceFolderAsync(release, scratch["service"]);
Archive(scratch["service"], RecordingFiles.ServiceFolder);

await StoreRecorder.RecordStorageAccountAsync(release, scratch["account"]);
Archive(scratch["account"], RecordingFiles.StorageAccount);

await ContractRecorder.RecordAsync(release, scratch["contracts"]);
Archive(scratch["contracts"], RecordingFiles.Contracts);

var recording = new Recording(
    Arithmetic.OfThisMachine,
    StoreRecorder.ModelVersionsIn(scratch["results"]),
    await ContractRecorder.FlagsAsync(release),
    Cases.All
)
{
    ReadersVersion = StoreRecorder.ReadersVersionIn(scratch["results"]),
};
var index = JsonSerializer.Serialize(recording, Recording.Format);
await File.WriteAllTextAsync(Path.Combine(destination, RecordingFiles.Index), index + "\n");
return 0;

void Archive(string folder, string name)
{
    var archive = Path.Combine(destination, name);
    File.Delete(archive);
    ZipFile.CreateFromDirectory(folder, archive, CompressionLevel.SmallestSize, includeBaseDirectory: false);
    Console.WriteLine($"Recorded {archive}");
}
