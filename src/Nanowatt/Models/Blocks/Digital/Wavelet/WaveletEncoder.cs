using System.Runtime.CompilerServices;

namespace Nanowatt.Blocks.Digital.Wavelet;

/// <summary>
/// Makes a packet of each frame: its size, seven bits to a byte, and then the range coder's bytes for all channels.
/// </summary>
internal sealed class WaveletEncoder(int channels, int frameLength, int levels, double targetError)
{
    private readonly FrameCodec codec = new(channels, frameLength, levels);
    private readonly long[] coefficients = new long[frameLength];
    private readonly long[] trial = new long[frameLength];
    private readonly int[] coarseness = new int[channels];
    private readonly List<byte> payload = [];
    private long arithmetic;

    /// <summary>The additions and multiplications so far. A decision of the coder takes four.</summary>
    public long Operations => arithmetic + (4 * codec.Model.Decisions);

    /// <summary>
    /// Appends the packet of one frame, whose channels lie one after the other in <paramref name="codes"/>.
    /// </summary>
    public void Encode(ReadOnlySpan<long> codes, List<byte> stream)
    {
        payload.Clear();
        var coder = new RangeEncoder(payload);
        int length = codec.CodeLength(ref coder, codes.Length / channels);
        for (int channel = 0; channel < channels; channel++)
        {
            var samples = codes.Slice(channel * length, length);
            samples.CopyTo(coefficients);
            codec.Wavelet.Forward(coefficients.AsSpan(0, length));
            arithmetic += length * IntegerWavelet.OperationsPerSample;
            coarseness[channel] = targetError > 0 ? Search(samples, coarseness[channel]) : 0;
            codec.Quantise(coefficients, coarseness[channel], trial.AsSpan(0, length));
            codec.Code(ref coder, channel, coarseness[channel], trial.AsSpan(0, length));
        }

        coder.Finish();
        int size = payload.Count;
        for (; size >= 0x80; size >>= 7)
        {
            stream.Add((byte)(size | 0x80));
        }

        stream.Add((byte)size);
        stream.AddRange(payload);
    }

    // The coarsest steps that meet the target: by strides that double from the last frame's, and then by halving.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Search(ReadOnlySpan<long> samples, int guess)
    {
        double sum = 0;
        double squares = 0;
        foreach (long sample in samples)
        {
            double value = sample - samples[0];
            sum += value;
            squares += value * value;
        }

        double allowed = targetError * targetError * (squares - (sum * sum / samples.Length));
        int good = 0;
        int bad = FrameCodec.Coarsest + 1;
        for (int stride = 1; bad - good > 1; stride *= 2)
        {
            guess = Math.Clamp(guess, good + 1, bad - 1);
            if (Error(samples, guess) <= allowed)
            {
                good = guess;
                guess = Math.Min(guess + stride, (good + bad) / 2);
            }
            else
            {
                bad = guess;
                guess = Math.Max(guess - stride, (good + bad) / 2);
            }

            stride = Math.Min(stride, FrameCodec.Coarsest);
        }

        return good;
    }

    // The sum of the squares of what the decoder would get wrong.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Error(ReadOnlySpan<long> samples, int level)
    {
        var copy = trial.AsSpan(0, samples.Length);
        codec.Quantise(coefficients, level, copy);
        codec.Restore(copy, level);
        arithmetic += copy.Length * (IntegerWavelet.OperationsPerSample + 4);
        double squares = 0;
        for (int i = 0; i < copy.Length; i++)
        {
            double error = copy[i] - samples[i];
            squares += error * error;
        }

        return squares;
    }
}
