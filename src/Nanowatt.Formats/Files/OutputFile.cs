using System.Text;

namespace Nanowatt.Formats.Files;

/// <summary>A file that appears whole or not at all: it is written beside its place, and moved there by <see cref="Commit"/>.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string path;
    private readonly string draft;

    /// <summary>Starts a file, unless it would replace one of <paramref name="inputs"/>.</summary>
    public OutputFile(string path, IEnumerable<string> inputs)
    {
        Check(path, inputs);
        this.path = Resolve(path);
        draft = Path.Combine(Path.GetDirectoryName(this.path)!, $".nanowatt-{Path.GetRandomFileName()}");
        try
        {
            Stream = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new NanowattException(path, "its folder cannot be written to. Choose another.", error);
        }
    }

    public FileStream Stream { get; }

    /// <summary>Refuses, before any work is done, a path that cannot be written or that is an input.</summary>
    public static void Check(string path, IEnumerable<string> inputs)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new NanowattException($"'{path}'", "an output needs a file name, not a folder.");
        }

        string target = Resolve(path);
        if (!Directory.Exists(Path.GetDirectoryName(target)))
        {
            throw new NanowattException(path, "its folder does not exist. Create the folder first.");
        }

        if (!OperatingSystem.IsWindows() && target.StartsWith("/dev/", StringComparison.Ordinal) && !target.StartsWith("/dev/shm/", StringComparison.Ordinal))
        {
            throw new NanowattException(path, "it is a device. Give the name of a file.");
        }

        var comparison = OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase;
        if (inputs.Any(input => input.Length > 0 && Resolve(input).Equals(target, comparison)))
        {
            throw new NanowattException(path, "writing it would replace an input or another output. Choose another name.");
        }
    }

    /// <summary>Writes a whole text file, in UTF-8.</summary>
    public static void WriteText(string path, string text, IEnumerable<string> inputs)
    {
        using var file = new OutputFile(path, inputs);
        file.Stream.Write(Encoding.UTF8.GetBytes(text));
        file.Commit();
    }

    public void Commit()
    {
        Stream.Dispose();
        File.Move(draft, path, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        finally
        {
            File.Delete(draft);
        }
    }

    // The full path with every link followed, so that one file has one name.
    private static string Resolve(string path)
    {
        path = Path.GetFullPath(path);
        if (Path.GetDirectoryName(path) is not { } folder)
        {
            return path;
        }

        var entry = new FileInfo(Path.Combine(Resolve(folder), Path.GetFileName(path)));
        return entry.LinkTarget is null ? entry.FullName : Resolve(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }
}
