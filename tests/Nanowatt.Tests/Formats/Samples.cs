using System.IO.Compression;
using System.Text;

namespace Nanowatt.Tests.Formats;

/// <summary>Small files of each binary format, put together from their specifications and not by our writers.</summary>
internal static class Samples
{
    public static byte[] Words(params int[] values) =>
        [.. values.SelectMany(value => BitConverter.GetBytes((short)value))];

    /// <summary>
    /// An EDF file of one-second records: "Flow" with two samples a record, 0.01 L/s a step, and 40 bytes of
    /// annotations.
    /// </summary>
    public static byte[] Edf(
        string kind,
        (int First, int Second, string Lists)[] records,
        int? stated = null,
        string start = "24.04.8916.13.00"
    )
    {
        (int Width, string Text)[] fields =
        [
            (8, "0"),
            (80, "P-4711 F 02-MAY-1951 Secret_Name"),
            (80, "Startdate 24-APR-1989 Secret_Study X X"),
            (16, start),
            (8, "768"),
            (44, kind),
            (8, Invariant($"{stated ?? records.Length}")),
            (8, "1"),
            (4, "2"),
            (16, "Flow"),
            (16, "EDF Annotations"),
            (160, ""),
            (8, "L/s"),
            (8, ""),
            (8, "-10"),
            (8, "-1"),
            (8, "10"),
            (8, "1"),
            (8, "-1000"),
            (8, "-32768"),
            (8, "1000"),
            (8, "32767"),
            (160, ""),
            (8, "2"),
            (8, "20"),
            (64, ""),
        ];
        static byte[] Annotations(string lists) =>
            Encoding.ASCII.GetBytes(lists.Replace('|', '\u0014').Replace('~', '\u0015').PadRight(40, '\0'));
        return
        [
            .. Encoding.ASCII.GetBytes(string.Concat(fields.Select(field => field.Text.PadRight(field.Width)))),
            .. records.SelectMany(record => Words(record.First, record.Second).Concat(Annotations(record.Lists))),
        ];
    }

    /// <summary>A 16-bit stereo WAV at 8 kHz, with an odd-sized chunk before its samples.</summary>
    public static byte[] Wav(params int[] samples) =>
        [
            .. "RIFF"u8,
            .. Words(48 + (2 * samples.Length), 0),
            .. "WAVEfmt "u8,
            .. Words(16, 0, 1, 2, 8000, 0, 32000, 0, 4, 16),
            .. "note"u8,
            .. Words(3, 0, 0, 0),
            .. "data"u8,
            .. Words(2 * samples.Length, 0),
            .. Words(samples),
        ];

    /// <summary>A workbook with one sheet. A cell is text, a number, a date or empty.</summary>
    public static byte[] Xlsx(IEnumerable<object?[]> rows)
    {
        const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"",
            Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(object? value, string place) =>
            value switch
            {
                string text => $"<c r=\"{place}\" t=\"inlineStr\"><is><t>{text}</t></is></c>",
                DateTime date => Invariant(
                    $"<c r=\"{place}\" s=\"1\"><v>{(date - new DateTime(1899, 12, 30)).TotalDays:R}</v></c>"
                ),
                null => "",
                _ => Invariant($"<c r=\"{place}\"><v>{value}</v></c>"),
            };
        static string Row(object?[] row, int index)
        {
            var cells = row.Select((value, column) => Cell(value, $"{(char)('A' + column)}{index + 1}"));
            return $"<row r=\"{index + 1}\">{string.Concat(cells)}</row>";
        }

        string sheet = string.Concat(rows.Select(Row));
        (string Name, string Text)[] parts =
        [
            (
                "xl/workbook.xml",
                $"<workbook {Main} xmlns:r=\"{Relations}\"><sheets><sheet name=\"Data\" sheetId=\"1\" "
                    + "r:id=\"rId1\"/></sheets></workbook>"
            ),
            (
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns=\"http://schemas.openxmlformats.org/package/2006/relationships\">"
                    + $"<Relationship Id=\"rId1\" Type=\"{Relations}/worksheet\" "
                    + "Target=\"worksheets/sheet1.xml\"/></Relationships>"
            ),
            (
                "xl/styles.xml",
                $"<styleSheet {Main}><cellXfs count=\"2\"><xf numFmtId=\"0\"/><xf numFmtId=\"22\" "
                    + "applyNumberFormat=\"1\"/></cellXfs></styleSheet>"
            ),
            ("xl/worksheets/sheet1.xml", $"<worksheet {Main}><sheetData>{sheet}</sheetData></worksheet>"),
        ];
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in parts)
            {
                var entry = archive.CreateEntry(name, CompressionLevel.NoCompression);
                entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var stream = entry.Open();
                stream.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return bytes.ToArray();
    }
}
