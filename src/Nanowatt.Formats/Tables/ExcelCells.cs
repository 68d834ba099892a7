using System.Globalization;
using System.IO.Compression;
using System.Text;
using ExcelDataReader;
using Nanowatt.Formats.Files;

namespace Nanowatt.Formats.Tables;

/// <summary>The cells of one sheet of an Excel workbook.</summary>
internal sealed class ExcelCells : CellSource
{
    private const long MostBytes = 2_000_000_000;
    private const long MostSharedBytes = 200_000_000;
    private const int MostRows = 1 << 20;
    private const int MostColumns = 1 << 14;

    private readonly string path;
    private readonly FileStream file;
    private readonly IExcelDataReader reader;
    private string[] cells = [];
    private long line;

    public ExcelCells(string path, int sheet)
    {
        this.path = path;
        file = InputFile.Open(path);
        try
        {
            reader = Guarded(() => Open(sheet));
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    public int Sheets => reader.ResultsCount;

    public string SheetName => reader.Name;

    public bool IsHidden => reader.VisibleState != "visible";

    public override bool CanShift => false;

    public override long Line => line;

    public override int Count => cells.Length;

    public override ReadOnlySpan<char> this[int column] => column < cells.Length ? cells[column] : [];

    /// <summary>
    /// Whether a file that starts with these bytes is a workbook: a zip archive, or the compound file of older
    /// versions.
    /// </summary>
    public static bool Starts(ReadOnlySpan<byte> head) =>
        head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public override bool Next() =>
        Guarded(() =>
        {
            if (!reader.Read())
            {
                return false;
            }

            line++;
            Limits.Check(path, line, MostRows, "rows in a sheet");
            Limits.Check(path, reader.FieldCount, MostColumns, "columns in a sheet");
            Array.Resize(ref cells, reader.FieldCount);
            for (int column = 0; column < cells.Length; column++)
            {
                cells[column] = Text(reader.GetValue(column));
            }

            return true;
        });

    public override void Dispose()
    {
        reader.Dispose();
        file.Dispose();
    }

    // A number gets a fourth decimal where three could pass for thousands.
    private static string Text(object? value) =>
        value switch
        {
            double number when number.ToString("R", CultureInfo.InvariantCulture) is var text =>
                NumberText.MayBeThousands(text) ? text + "0" : text,
            DateTime { Year: < 1901 } clock => Invariant($"{clock:HH:mm:ss.fff}"),
            DateTime date => Invariant($"{date:yyyy-MM-ddTHH:mm:ss.fff}"),
            TimeSpan span => Invariant($"{(long)span.TotalHours}:{span:mm\\:ss\\.fff}"),
            _ => Convert.ToString(value, CultureInfo.InvariantCulture)?.Trim() ?? "",
        };

    private IExcelDataReader Open(int sheet)
    {
        if (file.ReadByte() == 'P')
        {
            using var archive = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            foreach (var entry in archive.Entries)
            {
                // Sheets are streamed; the other parts are loaded whole.
                bool streamed = entry.FullName.Contains("worksheets", StringComparison.OrdinalIgnoreCase);
                Limits.Check(path, entry.Length, streamed ? MostBytes : MostSharedBytes, "unpacked bytes in a part");
            }
        }

        file.Position = 0;
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var workbook = ExcelReaderFactory.CreateReader(file);
        for (int skipped = 0; skipped < sheet; skipped++)
        {
            workbook.NextResult();
        }

        return workbook;
    }

    // The library lets through whatever its zip and XML readers throw.
    private T Guarded<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not NanowattException)
        {
            throw new NanowattException(
                path,
                "it is damaged, locked by a password, or not an Excel workbook. Save it again as .xlsx or CSV.",
                error
            );
        }
    }
}
