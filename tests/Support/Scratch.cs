using System.Text;

namespace RoadRisk.Tests.Support;

/// <summary>A temporary folder.</summary>
internal sealed class Scratch : IDisposable
{
    public string Root { get; } = Directory.CreateTempSubdirectory("roadrisk-test-").FullName;

    public string this[string path] => Path.Combine(Root, path);

    /// <summary>Writes a file, with any folders that it needs, and returns its full path.</summary>
    public string Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public string Write(string path, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[path]) ?? Root);
        File.WriteAllBytes(this[path], bytes);
        return this[path];
    }

    public void Dispose()
    {
        try
        {
            Directory.Delete(Root, recursive: true);
        }
        catch (IOException)
        {
            // An engine that is shutting down may still be writing there.
        }
    }
}
