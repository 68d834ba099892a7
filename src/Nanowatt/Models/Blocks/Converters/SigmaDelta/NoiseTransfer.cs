using System.Numerics;

namespace Nanowatt.Blocks.Converters.SigmaDelta;

/// <summary>A low-pass modulator's noise transfer function, synthesised by Schreier and Temes's method.</summary>
/// <param name="Order">The number of zeros, and of poles.</param>
/// <param name="Notches">The angle of each pair of zeros on the unit circle. An odd order has one more at DC.</param>
/// <param name="Poles">The poles.</param>
internal sealed record NoiseTransfer(int Order, double[] Notches, Complex[] Poles)
{
    /// <summary>Maximally flat poles for a gain at half the clock, or all at the origin if that gives less.</summary>
    public static NoiseTransfer Synthesise(int order, int oversampling, bool optimisedZeros, double peakGain)
    {
        double edge = optimisedZeros ? Math.PI / oversampling : 0;
        var transfer = new NoiseTransfer(order, [.. LegendreRoots(order).Select(x => x * edge)], new Complex[order]);
        if (transfer.GainAt(Math.PI) <= peakGain * (1 + 1e-12))
        {
            return transfer;
        }

        var (low, high) = (1e-12, 1e12);
        for (int step = 0; step < 50; step++)
        {
            double middle = Math.Sqrt(low * high);
            transfer = transfer with { Poles = FlatPoles(order, middle) };
            (low, high) = transfer.GainAt(Math.PI) < peakGain ? (middle, high) : (low, middle);
        }

        return transfer;
    }

    /// <summary>Its magnitude at a frequency in radians a clock.</summary>
    public double GainAt(double angle)
    {
        var z = Complex.FromPolarCoordinates(1, angle);
        double Distance(double zero) => 2 * Math.Abs(Math.Sin((angle - zero) / 2));

        double gain = Order % 2 == 1 ? Distance(0) : 1;
        gain = Notches.Aggregate(gain, (product, notch) => product * Distance(notch) * Distance(-notch));
        return Poles.Aggregate(gain, (product, pole) => product / (z - pole).Magnitude);
    }

    // Of all monic polynomials, Legendre's has the least power in the band.
    private static double[] LegendreRoots(int order) =>
        order switch
        {
            1 => [],
            2 => [Math.Sqrt(1.0 / 3)],
            3 => [Math.Sqrt(3.0 / 5)],
            4 => [Math.Sqrt((3 - (2 * Math.Sqrt(1.2))) / 7), Math.Sqrt((3 + (2 * Math.Sqrt(1.2))) / 7)],
            _ => [Math.Sqrt(5 - (2 * Math.Sqrt(10.0 / 7))) / 3, Math.Sqrt(5 + (2 * Math.Sqrt(10.0 / 7))) / 3],
        };

    // The denominator's power is (2 - z - 1/z)^order + spread^order. Its roots come as z and 1/z, and one is stable.
    private static Complex[] FlatPoles(int order, double spread) =>
        [
            .. Enumerable
                .Range(0, order)
                .Select(k =>
                {
                    var mean = 1 - Complex.FromPolarCoordinates(spread / 2, Math.PI * ((2 * k) + 1) / order);
                    var half = Complex.Sqrt((mean * mean) - 1);
                    return 1 / Complex.MaxMagnitude(mean + half, mean - half);
                }),
        ];
}
