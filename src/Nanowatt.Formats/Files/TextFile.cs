using System.Text;
using System.Text.Unicode;

namespace Nanowatt.Formats.Files;

/// <summary>
/// The one place where bytes become characters: UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else
/// Windows-1252.
/// </summary>
internal static class TextFile
{
    private const int SniffedBytes = 1 << 20;

    // µ and ° have the same bytes in the other Windows code pages of Europe.
    private static Encoding Windows => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>A whole small file, such as a chain file or a header, with every line end as a line feed.</summary>
    public static string ReadAll(string path, long mostBytes)
    {
        long length = InputFile.Length(path);
        if (length > mostBytes)
        {
            throw new NanowattException(
                path,
                $"it is over {mostBytes >> 20} MB, the limit for this kind of file. Check that it is the right one."
            );
        }

        using var reader = Open(path);

        // DOS programs end a file with Ctrl-Z.
        return reader
            .ReadToEnd()
            .TrimEnd('\x1a', '\0')
            .Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .ReplaceLineEndings("\n");
    }

    /// <summary>Starts reading a text file of any length.</summary>
    public static StreamReader Open(string path)
    {
        var encoding = EncodingOf(InputFile.Head(path, SniffedBytes))
            ?? throw new NanowattException(path, "it is not a text file. Check that it is the right one.");
        return new StreamReader(InputFile.Open(path), encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    /// <summary>Whether a file that starts with these bytes is text.</summary>
    public static bool IsText(ReadOnlySpan<byte> head) => EncodingOf(head) is not null;

    /// <summary>A text field of a binary file.</summary>
    public static string Decode(ReadOnlySpan<byte> field) =>
        (Utf8.IsValid(field) ? Encoding.UTF8 : Windows).GetString(field);

    /// <summary>A piece of a file's text, short enough to quote in a message.</summary>
    public static string Excerpt(ReadOnlySpan<char> text) =>
        (text.Length <= 40 ? $"'{text}'" : $"'{text[..40]}...'").ReplaceLineEndings(" ");

    private static Encoding? EncodingOf(ReadOnlySpan<byte> head)
    {
        // With no mark, UTF-16 shows in the zero halves of its first ASCII characters.
        var marked = head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] or [> 8, 0, > 8, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, > 8, 0, > 8, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
        string start = (marked ?? Encoding.Latin1).GetString(head[..Math.Min(head.Length, 4096)]);
        if (start.AsSpan().TrimEnd('\0').ContainsAnyInRange('\0', '\x06'))
        {
            return null;
        }

        if (marked is not null || Ascii.IsValid(head))
        {
            return marked ?? Encoding.UTF8;
        }

        // One stray byte does not make UTF-8 a code page.
        string text = Encoding.UTF8.GetString(head);
        return 2 * text.AsSpan().Count('\uFFFD') > text.Count(letter => !char.IsAscii(letter))
            ? Windows
            : Encoding.UTF8;
    }
}
