using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Digital.Wavelet;

/// <summary>
/// What encoder and decoder share: the layout of a channel's frame in the stream, and the steps of its bands. A frame's
/// coarseness is a number from 0, which is lossless, to 255; each count makes the steps larger by a sixth of an octave.
/// </summary>
internal sealed class FrameCodec(int channels, int frameLength, int levels)
{
    public const int Coarsest = 255;

    // Steps are in sixteenths of a code.
    private const int Fraction = 4;

    private static readonly long[] SixthsOfAnOctave = [256, 287, 323, 362, 406, 456];

    private readonly long[] lastLow = new long[channels];

    public IntegerWavelet Wavelet { get; } = new(frameLength, levels);

    public CoefficientModel Model { get; } = new();

    /// <summary>Writes or reads a frame's length, which takes one bit unless it is the short one at the end.</summary>
    public int CodeLength<TCoder>(ref TCoder coder, int length)
        where TCoder : IBitCoder, allows ref struct
    {
        bool isShort = CoefficientModel.Plain(ref coder, length < frameLength ? 1 : 0, 1) == 1;
        return isShort ? (int)CoefficientModel.Plain(ref coder, length, 16) : frameLength;
    }

    /// <summary>Writes or reads a channel's coarseness, which it returns, and its quantised coefficients.</summary>
    public int Code<TCoder>(ref TCoder coder, int channel, int coarseness, Span<long> values)
        where TCoder : IBitCoder, allows ref struct
    {
        coarseness = (int)CoefficientModel.Plain(ref coder, coarseness, 8);

        // The low band goes as differences, the first from where the channel's last frame ended.
        var low = values[Band(values.Length, levels)];
        long step = Step(coarseness, levels);
        long before = (lastLow[channel] << Fraction) / step;
        for (int i = low.Length - 1; i >= 0; i--)
        {
            low[i] -= i > 0 ? low[i - 1] : before;
        }

        Model.Code(ref coder, levels, low, []);
        for (int i = 0; i < low.Length; i++)
        {
            low[i] += i > 0 ? low[i - 1] : before;
        }

        lastLow[channel] = (low[^1] * step) >> Fraction;
        for (int band = levels - 1; band >= 0; band--)
        {
            Span<long> parents = band == levels - 1 ? [] : values[Band(values.Length, band + 1)];
            Model.Code(ref coder, band, values[Band(values.Length, band)], parents);
        }

        return coarseness;
    }

    /// <summary>Divides by the steps. Rounding leans towards 0, which saves more bits than it adds error.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Quantise(ReadOnlySpan<long> coefficients, int coarseness, Span<long> values)
    {
        for (int band = 0; band <= levels; band++)
        {
            var (start, length) = Band(values.Length, band).GetOffsetAndLength(values.Length);
            double scale = (double)(1 << Fraction) / Step(coarseness, band);
            double lean = band == levels ? 0.5 : 0.37;
            for (int i = start; i < start + length; i++)
            {
                values[i] = double.ConvertToIntegerNative<long>(
                    (coefficients[i] * scale) + Math.CopySign(lean, coefficients[i])
                );
            }
        }
    }

    /// <summary>Turns quantised coefficients back into samples, in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(Span<long> values, int coarseness)
    {
        for (int band = 0; band <= levels; band++)
        {
            long step = Step(coarseness, band);
            foreach (ref long value in values[Band(values.Length, band)])
            {
                value = ((value * step) + (1 << (Fraction - 1))) >> Fraction;
            }
        }

        Wavelet.Inverse(values);
    }

    // An error in a band is spread over twice as many samples as one in the next finer, so its step is smaller by the
    // root of 2.
    private long Step(int coarseness, int band)
    {
        int sixths = Math.Max(0, coarseness - (3 * band) - (band == levels ? 2 : 0));
        return (SixthsOfAnOctave[sixths % 6] << (sixths / 6)) >> (8 - Fraction);
    }

    // Bands count from the finest; the low band has the number of the levels.
    private Range Band(int length, int band) =>
        (band == levels ? 0 : IntegerWavelet.LowLength(length, band + 1))..IntegerWavelet.LowLength(length, band);
}
