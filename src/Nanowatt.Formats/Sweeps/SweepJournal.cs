using Nanowatt.Formats.Files;
using Nanowatt.Studies.Sweeps;

namespace Nanowatt.Formats.Sweeps;

/// <summary>
/// Saves a sweep's rows as they finish, in NAME.partial, which takes the name NAME once it is whole. The same study
/// resumes from either.
/// </summary>
internal sealed class SweepJournal : IDisposable
{
    private readonly string path;
    private readonly FileStream? stream;
    private readonly StreamWriter? text;
    private long written;

    /// <summary>
    /// Opens a journal, with the rows of an earlier run if there are any. A file of another study is refused and left
    /// as it is.
    /// </summary>
    public SweepJournal(string path, SweepHeader header, IReadOnlyCollection<string> inputs)
    {
        this.path = path;
        OutputFile.Check(path, inputs);
        OutputFile.Check(PartialPath, inputs);
        var earlier = Earlier(path, header);
        if (earlier is { IsComplete: true })
        {
            Result = earlier;
            return;
        }

        stream = Lock();
        try
        {
            DropCutOffLine(stream);
            var resumed = stream.Length > 0 ? Adopt(SweepFile.Read(stream, PartialPath), header) : null;
            written = resumed?.Finished ?? 0;
            var furthest = earlier?.Finished > written ? earlier : resumed;
            Result = furthest ?? new SweepResult(header.Plan);
            stream.Position = stream.Length;
            text = SweepWriter.Open(stream);
            if (resumed is null)
            {
                text.WriteLine(header);
                text.Flush();
            }
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>The rows so far.</summary>
    public SweepResult Result { get; }

    public string PartialPath => path + ".partial";

    /// <summary>The rows that a file already holds of a study; null if there is no file.</summary>
    public static SweepResult? Earlier(string path, SweepHeader header) =>
        new FileInfo(path) is { Exists: true, Length: > 0 } ? Adopt(SweepFile.Read(path), header) : null;

    /// <summary>Saves the rows that have finished since the last call.</summary>
    public void Save(SweepResult result)
    {
        if (text is not null)
        {
            SweepWriter.WriteRows(text, result, written);
            written = result.Finished;
            text.Flush();
        }
    }

    /// <summary>Gives the finished file its name.</summary>
    public void Complete()
    {
        if (stream is not null)
        {
            Dispose();
            File.Move(PartialPath, path, overwrite: true);
        }
    }

    public void Dispose()
    {
        if (stream is { CanWrite: true })
        {
            text?.Dispose();
            stream.Dispose();
        }
    }

    private static SweepResult Adopt(SweepFile file, SweepHeader header)
    {
        if (file.Header.Models != header.Models)
        {
            throw new NanowattException(
                file.Path,
                "another release wrote it, whose models give other rows, "
                    + "so it cannot be resumed and was left as it is. "
                    + "It is still plain CSV, and `merge` reads it if it is whole. "
                    + "Give --out another name, or remove the file."
            );
        }

        var theirs = file.Header.Plan;
        var ours = header.Plan;
        bool sameStudy = file.Header.Fingerprint == header.Fingerprint;
        bool sameShape = theirs.Shard == ours.Shard && theirs.Runs == ours.Runs && theirs.Keys.Count == ours.Keys.Count;
        if (!sameStudy || !sameShape)
        {
            string content = sameStudy ? $"shard {theirs.Shard} of this study" : "a different study";
            throw new NanowattException(
                file.Path,
                $"it holds {content}, so it was left as it is. Give --out another name, or remove the file."
            );
        }

        file.Result.Plan = ours;
        return file.Result;
    }

    // A kill can fall in the middle of a line.
    private static void DropCutOffLine(FileStream stream)
    {
        long end = stream.Length;
        for (; end > 0; end--)
        {
            stream.Position = end - 1;
            if (stream.ReadByte() == '\n')
            {
                break;
            }
        }

        stream.SetLength(end);
    }

    private FileStream Lock()
    {
        try
        {
            return new FileStream(PartialPath, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new NanowattException(
                PartialPath,
                "another sweep is writing it, or its folder cannot be written to. "
                    + "Wait for that sweep, or give --out another name.",
                error
            );
        }
    }
}
