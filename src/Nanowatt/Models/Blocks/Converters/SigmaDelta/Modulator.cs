using System.Runtime.CompilerServices;
using static System.Math;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>A loop filter, a quantiser and a DAC of unit elements. Signals are in units of the reference.</summary>
/// <param name="loop">The loop filter.</param>
/// <param name="elements">The DAC's elements: one fewer than the quantiser's levels.</param>
internal sealed class Modulator(LoopFilter loop, int elements)
{
    // A loop has run away, and is reset, when its last integrator gets this far, or when a loop that cannot recover by
    // itself has been saturated for so many clocks on end.
    private const double Runaway = 30;
    private const int LongestSaturation = 8;

    private readonly double[] states = new double[LoopFilter.MostOrder];
    private readonly double[] feedback = Padded(loop.Feedback);
    private readonly double[] resonance = Padded(loop.Resonance);
    private readonly double[] limits = Bounds([.. loop.Feedback.Select(_ => double.MaxValue)]);

    // The DAC's error with its first n elements on, twice round, so that any run of them is one difference.
    private readonly double[] sums = new double[(2 * elements) + 1];
    private int pointer;
    private int saturated;
    private int clock;

    // The compiler makes a loop for each order and kind, with no test of either in it.
    private interface IConstant
    {
        static abstract int Value { get; }
    }

    /// <summary>The share of its state that an integrator keeps at each clock.</summary>
    public double Kept { get; init; } = 1;

    /// <summary>What is taken from the input for the cube of the first integrator's state.</summary>
    public double Compression { get; init; }

    /// <summary>Where each integrator saturates.</summary>
    public double[] Limits
    {
        init => limits = Bounds(value);
    }

    /// <summary>Each element's relative error. The input is sampled on all of them, so their mean cancels.</summary>
    public double[] Mismatch
    {
        init
        {
            double mean = value.Average();
            for (int n = 0; n < 2 * elements; n++)
            {
                sums[n + 1] = sums[n] + (2 * (value[n % elements] - mean) / elements);
            }
        }
    }

    /// <summary>Data-weighted averaging: each clock takes the elements that follow the last clock's.</summary>
    public bool Rotates { get; init; }

    /// <summary>How the first integrator takes a step; null if it settles.</summary>
    public Settling? Settling { get; init; }

    /// <summary>The clocks after which an incremental converter clears its integrators; null for never.</summary>
    public int? Conversion { get; init; }

    /// <summary>How often it has run away.</summary>
    public long Resets { get; private set; }

    /// <summary>The integrators' outputs.</summary>
    public ReadOnlySpan<double> States => states.AsSpan(0, loop.Order);

    /// <summary>One clock for each input.</summary>
    /// <param name="input">The samples.</param>
    /// <param name="output">The quantiser's levels, from -1 to 1.</param>
    /// <param name="errors">What is added to the quantiser's input at each clock; empty for nothing.</param>
    public void Run(ReadOnlySpan<double> input, Span<double> output, ReadOnlySpan<double> errors = default)
    {
        for (int from = 0; from < input.Length; )
        {
            if (clock == Conversion)
            {
                clock = 0;
                Array.Clear(states);
            }

            int count = Min(input.Length - from, (Conversion - clock) ?? int.MaxValue);
            var part = from..(from + count);
            if (Settling is not null || Compression > 0 || (elements == 1 && !errors.IsEmpty))
            {
                Run<Three>(input[part], output[part], errors.IsEmpty ? [] : errors[part]);
            }
            else if (elements > 1)
            {
                Run<Two>(input[part], output[part], errors.IsEmpty ? [] : errors[part]);
            }
            else
            {
                Run<One>(input[part], output[part], []);
            }

            clock += Conversion is null ? 0 : count;
            from += count;
        }
    }

    private static double[] Padded(double[] values) => [.. values, .. new double[LoopFilter.MostOrder - values.Length]];

    private static double[] Bounds(double[] values) => Padded([.. values[..^1], Min(values[^1], Runaway)]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Last<TOrder>(double x1, double x2, double x3, double x4, double x5)
        where TOrder : struct, IConstant =>
        TOrder.Value switch
        {
            1 => x1,
            2 => x2,
            3 => x3,
            4 => x4,
            _ => x5,
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Integrate(double kept, double state, double input, double weight, double level) =>
        FusedMultiplyAdd(weight, level, FusedMultiplyAdd(kept, state, input));

    private void Run<TKind>(ReadOnlySpan<double> input, Span<double> output, ReadOnlySpan<double> errors)
        where TKind : struct, IConstant
    {
        switch (loop.Order)
        {
            case 1:
                Clocks<One, TKind>(input, output, errors);
                break;
            case 2:
                Clocks<Two, TKind>(input, output, errors);
                break;
            case 3:
                Clocks<Three, TKind>(input, output, errors);
                break;
            case 4:
                Clocks<Four, TKind>(input, output, errors);
                break;
            default:
                Clocks<Five, TKind>(input, output, errors);
                break;
        }
    }

    // Kind 1 has one clean comparator, kind 2 any quantiser, and kind 3 also an amplifier that distorts or is slow.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Clocks<TOrder, TKind>(ReadOnlySpan<double> input, Span<double> output, ReadOnlySpan<double> errors)
        where TOrder : struct, IConstant
        where TKind : struct, IConstant
    {
        var x1 = states[0];
        var x2 = states[1];
        var x3 = states[2];
        var x4 = states[3];
        var x5 = states[4];
        var a1 = -feedback[0];
        var a2 = -feedback[1];
        var a3 = -feedback[2];
        var a4 = -feedback[3];
        var a5 = -feedback[4];
        var g2 = -resonance[1];
        var g3 = -resonance[2];
        var g4 = -resonance[3];
        var g5 = -resonance[4];
        double kept = Kept;
        var k2 = kept + g2;
        var k3 = kept + g3;
        var k4 = kept + g4;
        var k5 = kept + g5;
        var l1 = limits[0];
        var l2 = limits[1];
        var l3 = limits[2];
        var l4 = limits[3];
        var l5 = limits[4];
        var b = loop.Input;
        var top = (double)elements;
        var half = elements / 2.0;
        var step = 2.0 / elements;
        var first = pointer;
        var streak = saturated;
        var count = elements;
        var turn = Rotates ? -1 : 0;
        double[] dac = sums;
        output = output[..input.Length];
        for (int i = 0; i < input.Length; i++)
        {
            double u = input[i];
            double y = Last<TOrder>(x1, x2, x3, x4, x5);
            double v;
            double fed;
            if (TKind.Value == 1)
            {
                fed = v = CopySign(1, y);
            }
            else
            {
                if (!errors.IsEmpty)
                {
                    y += errors[i];
                }

                double level = Floor(double.MinNative(double.MaxNative(FusedMultiplyAdd(y, half, half + 0.5), 0), top));
                int on = double.ConvertToIntegerNative<int>(level);
                v = FusedMultiplyAdd(level, step, -1);
                fed = v + (dac[first + on] - dac[first]);
                first += (on & turn) - count;
                first += (first >> 31) & count;
            }

            if (TKind.Value == 3 && Settling is { } amplifier)
            {
                u -= amplifier.Residue(u - fed);
            }

            if (TKind.Value == 3)
            {
                u -= Compression * x1 * x1 * x1;
            }

            output[i] = v;

            // What each integrator takes from its neighbours comes first, which keeps its own path short.
            double s1 = TOrder.Value % 2 == 0 ? FusedMultiplyAdd(g2, x2, b * u) : b * u;
            double s2 = TOrder.Value % 2 == 1 ? FusedMultiplyAdd(g3, x3, x1) : x1;
            double s3 = TOrder.Value == 4 ? FusedMultiplyAdd(g4, x4, x2) : x2;
            double s4 = TOrder.Value == 5 ? FusedMultiplyAdd(g5, x5, x3) : x3;
            x5 = TOrder.Value < 5 ? 0 : Integrate(k5, x5, x4, a5, v);
            x4 = TOrder.Value < 4 ? 0 : Integrate(TOrder.Value == 4 ? k4 : kept, x4, s4, a4, v);
            x3 = TOrder.Value < 3 ? 0 : Integrate(TOrder.Value % 2 == 1 ? k3 : kept, x3, s3, a3, v);
            x2 = TOrder.Value < 2 ? 0 : Integrate(TOrder.Value % 2 == 0 ? k2 : kept, x2, s2, a2, v);
            x1 = Integrate(kept, x1, s1, a1, fed);

            // Saturation is rare, so a branch keeps the clamps off the path from one clock to the next.
            if (
                Abs(x1) <= l1
                && (TOrder.Value < 2 || Abs(x2) <= l2)
                && (TOrder.Value < 3 || Abs(x3) <= l3)
                && (TOrder.Value < 4 || Abs(x4) <= l4)
                && (TOrder.Value < 5 || Abs(x5) <= l5)
            )
            {
                streak = 0;
            }
            else if (
                Abs(Last<TOrder>(x1, x2, x3, x4, x5)) > Runaway
                || (TOrder.Value > 2 && ++streak > LongestSaturation)
            )
            {
                x1 = x2 = x3 = x4 = x5 = streak = 0;
                Resets++;
            }
            else
            {
                x1 = double.MinNative(double.MaxNative(x1, -l1), l1);
                x2 = double.MinNative(double.MaxNative(x2, -l2), l2);
                x3 = double.MinNative(double.MaxNative(x3, -l3), l3);
                x4 = double.MinNative(double.MaxNative(x4, -l4), l4);
                x5 = double.MinNative(double.MaxNative(x5, -l5), l5);
            }
        }

        states[0] = x1;
        states[1] = x2;
        states[2] = x3;
        states[3] = x4;
        states[4] = x5;
        pointer = first;
        saturated = streak;
    }

    private readonly struct One : IConstant
    {
        public static int Value => 1;
    }

    private readonly struct Two : IConstant
    {
        public static int Value => 2;
    }

    private readonly struct Three : IConstant
    {
        public static int Value => 3;
    }

    private readonly struct Four : IConstant
    {
        public static int Value => 4;
    }

    private readonly struct Five : IConstant
    {
        public static int Value => 5;
    }
}
