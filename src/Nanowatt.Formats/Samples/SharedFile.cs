using Nanowatt.Formats.Files;

namespace Nanowatt.Formats.Samples;

/// <summary>
/// A file that the readers of several channels share. Each would make a system call for its slice of every frame,
/// so once several have come a small file is read whole, and kept until the memory is wanted.
/// </summary>
internal sealed class SharedFile(string path)
{
    private const int MostBytes = 8 << 20;
    private const int FewReaders = 3;

    private readonly WeakReference<byte[]?> kept = new(null);
    private int readers;

    public string Path => path;

    public Stream Open()
    {
        lock (kept)
        {
            if (!kept.TryGetTarget(out byte[]? bytes))
            {
                readers++;
                if (readers > FewReaders && InputFile.Length(path) <= MostBytes)
                {
                    bytes = InputFile.Head(path, MostBytes);
                    kept.SetTarget(bytes);
                }
            }

            return bytes is null ? InputFile.Open(path) : new MemoryStream(bytes, writable: false);
        }
    }
}
