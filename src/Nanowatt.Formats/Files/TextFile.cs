namespace Nanowatt.Formats.Files;

/// <summary>The one place where a text file's bytes become characters.</summary>
internal static class TextFile
{
    /// <summary>A whole small file, such as a chain file or a header, with every line end as a line feed.</summary>
    public static string ReadAll(string path, long mostBytes)
    {
        var file = new FileInfo(path);
        return !file.Exists ? throw new NanowattException(path, "there is no such file. Check the path.")
            : file.Length > mostBytes ? throw new NanowattException(path, $"it is over {mostBytes >> 20} MB, the limit for this kind of file. Check that it is the right one.")
            : File.ReadAllText(path).ReplaceLineEndings("\n");
    }
}
