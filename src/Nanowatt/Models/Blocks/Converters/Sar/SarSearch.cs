using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Sar;

/// <summary>
/// The binary search, on sixteen samples at a time. It follows the residue: the held sample less the threshold. The
/// residue is in steps of 2^-24 of the range, where single precision is exact for an ideal array.
/// </summary>
internal sealed class SarSearch
{
    private const double Grid = 1 << 24;

    private readonly (float Up, float Down)[] steps;
    private readonly double scale;
    private readonly double centre;
    private readonly float start;
    private readonly float samplingNoise;
    private readonly float comparatorNoise;
    private readonly float lag;
    private readonly float droop;
    private readonly float undecided;

    public SarSearch(SarParameters parameters, CapacitorDac dac, SearchErrors errors)
    {
        scale = Grid / parameters.Span;
        centre = parameters.Centre;
        float InSteps(double share) => (float)(Math.Round(share * Grid * 64) / 64);
        steps = new (float, float)[parameters.Decisions];
        for (int decision = 0; decision < steps.Length - 1; decision++)
        {
            steps[decision] = (InSteps(dac.Step(decision, high: true)), InSteps(dac.Step(decision, high: false)));
        }

        start = InSteps(dac.FirstThreshold - 0.5 + (parameters.ComparatorOffset / parameters.Span));
        samplingNoise = (float)(errors.SamplingNoise * scale);
        comparatorNoise = (float)(errors.ComparatorNoise * scale);
        lag = (float)errors.Unsettled;
        droop = (float)(Math.Min(errors.Droop, parameters.Span) * scale);
        undecided = (float)(errors.Undecided * scale);
        SharedDecisions = CountShared();
    }

    /// <summary>
    /// The leading decisions whose thresholds lie so far apart that noise can sway one of them at most. One draw serves
    /// them all, with exactly the statistics of a draw for each.
    /// </summary>
    public int SharedDecisions { get; }

    /// <summary>
    /// The noise of a conversion: stream 0 is the sample's, 1 that of the shared decisions, and each later decision has
    /// the next.
    /// </summary>
    public NoiseStream[] Streams(NoiseStream channel)
    {
        var streams = new NoiseStream[steps.Length - SharedDecisions + 2];
        for (int i = 0; i < streams.Length; i++)
        {
            streams[i] = channel.Fork(i);
        }

        return streams;
    }

    /// <summary>
    /// Gives each sample's decisions as a number, the first in the top bit, and returns how many samples lay outside
    /// the range.
    /// </summary>
    public int Convert(ReadOnlySpan<double> volts, Span<double> words, long position, NoiseStream[] noise)
    {
        // Noise comes in whole vectors, so a piece's ragged ends go through a padded one.
        int head = Math.Min(volts.Length, (int)(-position & 15));
        int body = (volts.Length - head) & ~15;
        return ConvertPart(volts[..head], words, position, noise)
            + ConvertVectors(volts.Slice(head, body), words[head..], (position + head) >> 4, noise)
            + ConvertPart(volts[(head + body)..], words[(head + body)..], position + head + body, noise);
    }

    private int ConvertPart(ReadOnlySpan<double> volts, Span<double> words, long position, NoiseStream[] noise)
    {
        if (volts.IsEmpty)
        {
            return 0;
        }

        Span<double> padded = new double[NoiseStream.Lanes];
        padded.Fill(centre);
        volts.CopyTo(padded[(int)(position & 15)..]);
        int clipped = ConvertVectors(padded, padded, position >> 4, noise);
        padded.Slice((int)(position & 15), volts.Length).CopyTo(words);
        return clipped;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ConvertVectors(ReadOnlySpan<double> volts, Span<double> words, long vector, NoiseStream[] noise)
    {
        // Short loops over a tile keep the processor's pipelines fuller than one long chain for each vector would.
        const int Tile = 32;
        Span<Vector512<float>> residues = stackalloc Vector512<float>[Tile];
        Span<Vector512<float>> errors = stackalloc Vector512<float>[Tile];
        Span<Vector512<float>> missing = stackalloc Vector512<float>[Tile];
        Span<Vector512<int>> decided = stackalloc Vector512<int>[Tile];
        int clipped = 0;
        for (int at = 0; at < volts.Length; at += Tile * NoiseStream.Lanes, vector += Tile)
        {
            int count = Math.Min(Tile, (volts.Length - at) / NoiseStream.Lanes);
            Draw(noise[0], vector, samplingNoise, errors[..count]);
            clipped += Sample(volts[at..], errors, residues[..count]);
            decided.Clear();
            missing.Clear();
            for (int decision = 0; decision < steps.Length; decision++)
            {
                if (decision == 0 || decision >= SharedDecisions)
                {
                    Draw(
                        noise[decision == 0 ? 1 : decision - SharedDecisions + 2],
                        vector,
                        comparatorNoise,
                        errors[..count]
                    );
                }

                if (lag == 0 && undecided == 0)
                {
                    Decide(steps[decision], residues[..count], errors, decided);
                }
                else
                {
                    DecideInHaste(steps[decision], residues[..count], errors, missing, decided);
                }
            }

            for (int i = 0; i < count; i++)
            {
                Vector512.ConvertToDouble(Vector512.WidenLower(decided[i])).CopyTo(words[(at + (16 * i))..]);
                Vector512.ConvertToDouble(Vector512.WidenUpper(decided[i])).CopyTo(words[(at + (16 * i) + 8)..]);
            }
        }

        return clipped;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Draw(NoiseStream stream, long vector, float sigma, Span<Vector512<float>> draws)
    {
        if (sigma == 0)
        {
            draws.Clear();
            return;
        }

        for (int i = 0; i < draws.Length; i++)
        {
            draws[i] = stream.NormalVector(vector + i) * sigma;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Sample(
        ReadOnlySpan<double> volts,
        ReadOnlySpan<Vector512<float>> errors,
        Span<Vector512<float>> residues
    )
    {
        Vector512<double> middle = Vector512.Create(centre);
        Vector512<double> gain = Vector512.Create(scale);
        var first = Vector512.Create(start);
        var clipped = Vector512<int>.Zero;
        for (int i = 0; i < residues.Length; i++)
        {
            var held = Vector512.Narrow(
                Vector512.Floor((Vector512.Create(volts.Slice(16 * i, 8)) - middle) * gain),
                Vector512.Floor((Vector512.Create(volts.Slice((16 * i) + 8, 8)) - middle) * gain)
            );
            clipped -= Vector512.GreaterThan(Vector512.Abs(held), Vector512.Create((float)(Grid / 2))).AsInt32();
            residues[i] = held - first + errors[i];
        }

        return Vector512.Sum(clipped);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Decide(
        (float Up, float Down) step,
        Span<Vector512<float>> residues,
        ReadOnlySpan<Vector512<float>> errors,
        Span<Vector512<int>> decided
    )
    {
        Vector512<float> up = Vector512.Create(step.Up + droop);
        Vector512<float> down = Vector512.Create(step.Down + droop);
        errors = errors[..residues.Length];
        decided = decided[..residues.Length];
        for (int i = 0; i < residues.Length; i++)
        {
            var residue = residues[i];
            var high = Vector512.GreaterThanOrEqual(residue + errors[i], Vector512<float>.Zero);
            decided[i] = (decided[i] << 1) - high.AsInt32();
            residues[i] = residue - Vector512.ConditionalSelect(high, up, down);
        }
    }

    // The same for an array that has not settled, or a comparator that may not have finished.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void DecideInHaste(
        (float Up, float Down) step,
        Span<Vector512<float>> residues,
        ReadOnlySpan<Vector512<float>> errors,
        Span<Vector512<float>> missing,
        Span<Vector512<int>> decided
    )
    {
        Vector512<float> up = Vector512.Create(step.Up);
        Vector512<float> down = Vector512.Create(step.Down);
        Vector512<float> fall = Vector512.Create(droop);
        Vector512<float> window = Vector512.Create(undecided);
        float unsettled = lag;
        for (int i = 0; i < residues.Length; i++)
        {
            var input = residues[i] + errors[i];
            decided[i] = (decided[i] << 1) - Vector512.GreaterThanOrEqual(input, Vector512<float>.Zero).AsInt32();

            // A decision that comes late still reaches the code, but the array has moved as for a 0.
            var move = Vector512.ConditionalSelect(Vector512.GreaterThanOrEqual(input, window), up, down);

            // The array catches up on what it missed before, and misses a share of the whole way again.
            var way = move + missing[i];
            missing[i] = way * unsettled;
            residues[i] -= way - missing[i] + fall;
        }
    }

    private int CountShared()
    {
        // The least distance between two thresholds on one path: a step one way, then every later step the other way.
        double margin =
            (2 * NoiseStream.NormalLimit * comparatorNoise)
            + undecided
            + (steps.Length * Math.Abs(droop))
            + (2 * Grid * lag / (1 - lag));
        double rise = double.PositiveInfinity;
        double fall = double.PositiveInfinity;
        int shared = 1;
        for (; shared < steps.Length; shared++)
        {
            var (up, down) = steps[shared - 1];
            rise = Math.Min(rise + down, up);
            fall = Math.Min(fall - up, -down);
            if (!(Math.Min(rise, fall) > margin))
            {
                break;
            }
        }

        return shared;
    }
}
