namespace Nanowatt.Formats.Captures;

/// <summary>Reads a file that is nothing but one channel's samples.</summary>
internal static class RawBinaryReader
{
    // A sine of 15 dB SNDR is smoother than this.
    private const double Roughest = 0.1;

    public static void Read(CaptureSource source, byte[] bytes, string? named)
    {
        var format = named is null ? Guess(source, bytes) : SampleFormat.Named(named);
        if (bytes.Length % format.Bytes != 0)
        {
            throw source.Error(
                Invariant($"its {bytes.Length:N0} bytes are no whole number of {format.Name} samples. ")
                    + "Check --format, and cut off any header."
            );
        }

        source.CheckSize(bytes.Length / format.Bytes);
        source.Traces.Add(new Trace(format.Name, format.Read(bytes, bytes.Length / format.Bytes, format.Bytes)));
    }

    // Two samples read as one wider word are as smooth as their upper half, so the narrowest smooth reading is the true
    // one.
    private static SampleFormat Guess(CaptureSource source, byte[] bytes)
    {
        List<(SampleFormat Format, double Roughness)> readings = [];
        foreach (var format in SampleFormat.All)
        {
            if (RoughnessAs(format, bytes) is < Roughest and var roughness)
            {
                readings.Add((format, roughness));
            }
        }

        if (readings.Count == 0)
        {
            throw source.Error(
                "it is binary, and no usual kind of sample makes a sine or a ramp of it. "
                    + "Say what it holds with --format, such as int16, uint16be or float32."
            );
        }

        double least = readings.Min(reading => reading.Roughness);
        var best = readings
            .Where(reading => reading.Roughness <= 30 * least)
            .MinBy(reading => (reading.Format.Bytes, reading.Roughness))
            .Format;
        source.Warn(
            $"it has no header, and is read as {best.Name}, which gives the smoothest signal. "
                + "If that is wrong, give --format."
        );
        return best;
    }

    // Null if the bytes cannot be samples of this format.
    private static double? RoughnessAs(SampleFormat format, byte[] bytes)
    {
        if (bytes.Length % format.Bytes != 0 || bytes.Length < 32 * format.Bytes)
        {
            return null;
        }

        double[] values = format.Read(bytes, Math.Min(bytes.Length / format.Bytes, Roughness.Enough), format.Bytes);
        bool plausible =
            format.Kind != 'f'
            || Array.TrueForAll(values, value => value == 0 || Math.Abs(value) is > 1e-30 and < 1e15);
        return plausible && !Alternates(values) ? Roughness.Of(values) : null;
    }

    // The two halves of a wider word, read as samples, pass for a tone at half the rate.
    private static bool Alternates(double[] values)
    {
        double mean = values.Average();
        double swing = values.Select((value, index) => index % 2 == 0 ? value - mean : mean - value).Average();
        return swing * swing > 0.8 * values.Average(value => (value - mean) * (value - mean));
    }
}
