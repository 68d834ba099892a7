using Nanowatt.Formats.Files;
using Nanowatt.Formats.Wfdb;
using Nanowatt.Measurements;
using Nanowatt.Signals;

namespace Nanowatt.Formats.Captures;

/// <summary>Reads a converter's output as benches and simulators save it.</summary>
public static class CaptureFile
{
    private const int MostBytes = 1 << 30;

    /// <summary>Reads text, CSV, Excel, VCD, SPICE raw, .npy, raw binary, WAV, WFDB or EDF, and gives one value for each tick of the converter's clock.</summary>
    /// <param name="path">The file. Its kind is told from its content.</param>
    /// <param name="options">What the file does not say itself.</param>
    /// <param name="warn">Told of each thing that had to be guessed.</param>
    /// <exception cref="NanowattException">The file is missing, damaged or ambiguous.</exception>
    public static Capture Read(string path, CaptureOptions? options = null, Action<string>? warn = null)
    {
        options ??= new CaptureOptions();
        var source = Open(path, options);
        var capture = Take(source, options);
        source.Warnings.ForEach(warning => warn?.Invoke(warning));
        return capture;
    }

    /// <summary>Every column or signal of a file.</summary>
    internal static CaptureSource Open(string path, CaptureOptions options)
    {
        if (options.Rate is not (null or (> 0 and < double.PositiveInfinity)) || options.Bits is < 1 or > 32)
        {
            throw new NanowattException(path, "the rate must be above 0 Hz, and the bits 1 to 32.");
        }

        var source = new CaptureSource(path);
        byte[] head = InputFile.Head(path, 4096);
        string start = TextFile.IsText(head) ? TextStart(path) : TextFile.Decode(head);
        if (options.Format is not null)
        {
            RawBinaryReader.Read(source, Bytes(path), options.Format);
        }
        else if (head.AsSpan().StartsWith(NpyReader.Magic))
        {
            NpyReader.Read(source, Bytes(path));
        }
        else if (SpiceRawReader.Recognises(start))
        {
            new SpiceRawReader(source, Bytes(path)).Read();
        }
        else if (VcdReader.Recognises(start) || InputFile.Ends(path, ".vcd"))
        {
            using var text = TextFile.Open(path);
            new VcdReader(source, text).Read();
        }
        else
        {
            OpenRecordingOrTable(source, options);
        }

        source.Traces.RemoveAll(trace => !Array.Exists(trace.Values, double.IsFinite));
        return source;
    }

    /// <summary>Chooses the converter's output, samples it and decodes it.</summary>
    internal static Capture Take(CaptureSource source, CaptureOptions options)
    {
        var (data, otherLines) = TraceChoice.Choose(source, options);
        var (samples, rate) = new Sampling(source, data, otherLines, options).Take();
        if (options.Skip < 0 || options.Skip >= Math.Max(1, samples.Length))
        {
            throw source.Error(
                Invariant($"{options.Skip:N0} of its {samples.Length:N0} samples cannot be left out. Lower --skip.")
            );
        }

        var capture = new Capture(samples.AsMemory(options.Skip))
        {
            Name = source.Path,
            Rate = rate is > 0 and < double.PositiveInfinity ? rate : null,
            Bits = options.Bits ?? data.Bits,
            LowestCode = options.Bits is null || options.Bits == data.Bits ? data.LowestCode : null,
            Unit = data.Unit,
        };
        if (
            data.Bits is null
            && options.Bits is not null
            && !data.IsWhole()
            && data.Extremes() is var (low, high)
            && (data.Unit.Length > 0 || high - low < Math.ScaleB(1, options.Bits.Value - 4))
        )
        {
            var scaled = ScaledCodes.Of(capture.Samples.ToArray(), options.Bits.Value);
            source.Warn(
                scaled is null
                    ? $"'{data.Name}' holds no codes, so --bits is not used."
                    : $"'{data.Name}' lies on even steps of {Quantity.Format(scaled.Lsb, data.Unit, 5)}, so those were taken as its codes."
            );
            capture = scaled is null
                ? capture with
                {
                    Bits = null,
                }
                : capture with
                {
                    Samples = scaled.Codes,
                    Unit = "",
                };
        }

        return options.Coding is { } coding ? Decoding.Apply(capture, coding) : capture;
    }

    private static void OpenRecordingOrTable(CaptureSource source, CaptureOptions options)
    {
        var kind =
            InputFile.Ends(source.Path, ".dat") && InputFile.Beside(source.Path, WfdbHeader.Ending) is not null
                ? FileKind.Wfdb
            : InputFile.Ends(source.Path, ".bin") ? FileKind.WfdbAnnotations
            : FileKinds.Of(source.Path);
        if (kind == FileKind.Table)
        {
            TableCapture.Read(source, options);
            return;
        }

        if (kind == FileKind.WfdbAnnotations)
        {
            RawBinaryReader.Read(source, Bytes(source.Path), null);
            return;
        }

        var recording = RecordingFile.Open(source.Path);
        source.CheckSize(
            recording.Channels.Select(channel => channel.Samples).DefaultIfEmpty().Max(),
            recording.Channels.Count
        );
        source.Files = [source.Path, .. recording.Files];
        source.Warnings.AddRange(recording.Warnings);
        foreach (var (index, channel) in recording.Channels.Index())
        {
            var trace = new Trace(channel.Name, recording.ReadAll(index)) { Unit = channel.Unit, Rate = channel.Rate };
            source.Traces.Add(channel.Codes is { } codes ? Stored(trace, codes, signed: kind == FileKind.Wav) : trace);
        }
    }

    // The integers behind a channel's values. Where the lowest bit never changes, the file's width is not the converter's.
    private static Trace Stored(Trace channel, CodeScale codes, bool signed)
    {
        long lowest = signed ? -1L << (codes.Bits - 1) : 0;
        double[] words = Array.ConvertAll(channel.Values, value =>
            Math.Round((value - codes.Zero) / codes.Lsb) + lowest
        );
        bool filled = Array.Exists(words, double.IsOddInteger) && Array.Exists(words, double.IsEvenInteger);
        return channel with
        {
            Values = words,
            Bits = filled ? codes.Bits : null,
            LowestCode = filled ? lowest : null,
            Unit = "",
        };
    }

    private static string TextStart(string path)
    {
        using var text = TextFile.Open(path);
        char[] start = new char[4096];
        return new string(start, 0, text.ReadBlock(start));
    }

    private static byte[] Bytes(string path) =>
        InputFile.Length(path) <= MostBytes
            ? InputFile.Head(path, MostBytes)
            : throw new NanowattException(
                path,
                "it is over 1 GB, the limit for a capture of this kind. Save a shorter stretch, or fewer signals."
            );
}
